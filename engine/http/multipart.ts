// Splits a body that is in memory, and copies none of it. Node's own `Response.formData()` takes five times a file's
// size, and has no limit on the number of parts.
import { parse } from "content-disposition";
import type { ApiError } from "../model/errors.js";
import { apiError, type Message, msg, sentences } from "../model/message.js";
import type { HttpRequest } from "./messages.js";

export const MULTIPART = "multipart/form-data";

export interface Part {
  readonly name: string;
  readonly bytes: Uint8Array;
}

const HEADER_BYTES = 8 * 1024;

const ADVICE = msg`multipart.advice: Let your client build it and its Content-Type, as curl -F does.`;
const malformed = (fault: Message): ApiError => apiError("BAD_REQUEST", sentences(fault, ADVICE));

function partOf(part: Buffer): Part {
  const end = part.subarray(0, HEADER_BYTES).indexOf("\r\n\r\n");
  const disposition = /\r\ncontent-disposition:[ \t]*([^\r]*)/i.exec(part.toString("utf8", 0, Math.max(end, 0)))?.[1];
  const name = disposition && parse(disposition, { multipart: true }).parameters.name;
  if (!name) throw malformed(msg`multipart.unnamedPart: The multipart body has a part without a name.`);
  return { name, bytes: part.subarray(end + 4) };
}

export function partsOf({ headers }: HttpRequest, bytes: Uint8Array, mostParts: number): Part[] {
  const [, quoted, plain] =
    /;\s*boundary=(?:"([^"]{1,70})"|([^\s;"]{1,70}))/i.exec(headers["content-type"] ?? "") ?? [];
  const boundary = quoted ?? plain;
  if (boundary === undefined)
    throw malformed(msg`multipart.noBoundary: The multipart body has no boundary in its Content-Type.`);
  const body = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const delimiter = `\r\n--${boundary}`;
  // The first delimiter needs no line end before it.
  const opens = body.toString("latin1", 0, delimiter.length - 2) === delimiter.slice(2);
  const parts: Part[] = [];
  let at = opens ? -2 : body.indexOf(delimiter, 0, "latin1");
  while (at !== -1) {
    const start = at + delimiter.length;
    if (body.toString("latin1", start, start + 2) === "--") return parts;
    if (parts.length === mostParts) {
      const message = msg`multipart.tooManyParts: The body has more than the limit of ${{ limit: mostParts }} parts. Give each once.`;
      throw apiError("BAD_REQUEST", message);
    }
    at = body.indexOf(delimiter, start, "latin1");
    if (at !== -1) parts.push(partOf(body.subarray(start, at)));
  }
  throw malformed(msg`multipart.cutOff: The multipart body ends before its last boundary.`);
}
