// An action's file as a response. Load this with `import()`.
import { create as contentDisposition } from "content-disposition";
import type { HttpResponse } from "../http/messages.js";
import type { ActionFile } from "../model/actions.js";

/** With a name in ASCII too, for clients that read no other. */
export const dispositionOf = (name: string, type: "attachment" | "inline" = "attachment"): string =>
  contentDisposition(name, { type, fallback: name.replace(/[^ -~]/gu, "_") });

/** A script or a style sheet could be loaded into a page of this origin, attachment or not. */
export const servedType = (type: string): string =>
  /script|^text\/css/i.test(type) ? "application/octet-stream" : type;

/** Always an attachment, whatever its type, and the policy of every response lets nothing in it run. */
export function fileResponse({ name, type, base64 }: ActionFile): HttpResponse {
  const headers = { "content-type": servedType(type), "content-disposition": dispositionOf(name) };
  return { status: 200, headers, body: Buffer.from(base64, "base64") };
}
