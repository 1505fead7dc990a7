import { type HttpResponse, json } from "../http/messages.js";
import type { RecordData } from "../records/context.js";
import type { SelectRequest } from "../records/requests.js";
import { versionsIn } from "../records/write/plan/input.js";

/** The versions in an If-Match or If-None-Match header. A proxy that compresses makes a tag weak; it still counts. */
export function readTags(header: string): string[] {
  const tags = header.split(",").map((tag) => tag.trim());
  return tags.map((tag) => tag.replace(/^W\//, "").replace(/^"(.*)"$/, "$1"));
}

/** From If-Match, or else from a `version` that the client sends back in the body. */
export function expectedVersions(ifMatch: string | undefined, body?: unknown): string[] | undefined {
  if (ifMatch !== undefined) return ifMatch.trim() === "*" ? undefined : readTags(ifMatch);
  return versionsIn(body);
}

const WHOLE: SelectRequest = { fields: ["*", "version"] };

export function withVersion(select: SelectRequest): SelectRequest {
  if (!select.fields && !select.relations) return WHOLE;
  return { ...select, fields: [...(select.fields ?? ["*"]), "version"] };
}

/** The version goes in the ETag, and in the body only when it was asked for. */
export function recordResponse(status: number, record: RecordData, asked: SelectRequest): HttpResponse {
  const { version } = record;
  if (!asked.fields?.includes("version")) record.version = undefined;
  const response = json(status, record);
  if (typeof version === "string") response.headers.etag = `"${version}"`;
  return response;
}
