import { buffer } from "node:stream/consumers";
import { fileTypeFromBuffer } from "file-type";
import { isNamedAs } from "../model/fields/file-kinds.js";
import type { Storage } from "../storage/storage.js";

const FIRST_BYTES = 64 * 1024;
/** An office document is a zip, and what tells it from others can lie anywhere inside. */
const ZIP_BYTES = 8 * 1024 * 1024;
const SAME_KIND: Partial<Record<string, string>> = { apng: "png", m4v: "mp4", "tar.gz": "gz" };
const TEXT_KINDS = ["csv", "md", "json"];
/** Tab, the line and page ends, and escape. */
const CONTROLS_IN_TEXT = [9, 10, 12, 13, 27];

export const UNKNOWN_KIND = "unknown";

function asText(bytes: Buffer): string | undefined {
  const mark = bytes.length >= 2 ? bytes.readUInt16BE() : 0;
  const text = new TextDecoder(mark === 0xfffe ? "utf-16le" : mark === 0xfeff ? "utf-16be" : "utf-8").decode(bytes);
  for (let at = 0; at < text.length; at++) {
    if (text.charCodeAt(at) < 32 && !CONTROLS_IN_TEXT.includes(text.charCodeAt(at))) return undefined;
  }
  return text;
}

function kindOfText(text: string, name: string): string {
  if (text.startsWith("%PDF-")) return "pdf";
  const root = text.trimStart().startsWith("<") ? /<([a-z][\w:-]*)/i.exec(text)?.[1]?.toLowerCase() : undefined;
  if (root === "svg") return "svg";
  if (root !== undefined && ["html", "head", "body", "script"].includes(root)) return "html";
  return TEXT_KINDS.find((kind) => isNamedAs(name, kind)) ?? "txt";
}

/** Text has no signature, so there the name tells CSV from JSON. It comes first: "BMW,3" starts like a bitmap. */
export async function kindOf(bytes: Buffer, name: string): Promise<string> {
  const text = asText(bytes);
  if (text !== undefined) return kindOfText(text, name);
  const found = await fileTypeFromBuffer(bytes).catch(() => undefined);
  return found ? (SAME_KIND[found.ext] ?? found.ext) : UNKNOWN_KIND;
}

export interface Content {
  readonly size: number;
  readonly kind: string;
}

/** Undefined while the bytes have not arrived. */
export async function inspect(
  storage: Storage,
  key: string,
  name: string,
  first = FIRST_BYTES,
): Promise<Content | undefined> {
  const stored = await storage.read(key, first);
  if (!stored) return undefined;
  const kind = await kindOf(await buffer(stored.body), name);
  const needsMore = kind === "zip" && stored.size > first && first < ZIP_BYTES;
  return needsMore ? inspect(storage, key, name, ZIP_BYTES) : { size: stored.size, kind };
}
