import { parseNotingDigits } from "../model/exact-json.js";
import { LIMITS } from "../model/limits.js";
import { apiError, type Message, msg } from "../model/message.js";
import { quote } from "../model/suggest.js";
import { checkJsonLimits } from "./json-limits.js";
import type { HttpRequest } from "./messages.js";
import { nest, parsePairs } from "./parameters.js";

const FORM = "application/x-www-form-urlencoded";
// It drops a byte-order mark, which files saved on Windows bring along.
const utf8 = new TextDecoder("utf-8", { fatal: true });

/** Names a text in the errors about it. */
export const THE_BODY = msg`source.body: The body`;
const THE_FORM = msg`source.form: The form`;

export function mediaType({ headers }: HttpRequest): string {
  return (headers["content-type"] ?? "").split(";", 1)[0]?.trim().toLowerCase() ?? "";
}

export function parseJson(text: string, source: Message): unknown {
  checkJsonLimits(text, source);
  try {
    return parseNotingDigits(text);
  } catch (error) {
    // The parser's own message quotes the text, which may hold a password.
    const position = /position (\d+)/.exec(String(error))?.[1];
    const message = position
      ? msg`json.syntaxAt: ${{ source }} is not valid JSON: look near character ${{ position }}.`
      : msg`json.syntax: ${{ source }} is not valid JSON.`;
    throw apiError("BAD_REQUEST", message);
  }
}

export function decodeText(bytes: Uint8Array, source: Message): string {
  try {
    return utf8.decode(bytes);
  } catch {
    throw apiError("BAD_REQUEST", msg`body.notUtf8: ${{ source }} is not valid UTF-8. Send it in that encoding.`);
  }
}

export async function readBytes(request: HttpRequest, limit: number): Promise<Uint8Array> {
  const bytes = await request.body(limit);
  // A socket's body can be read only once, and a write with an Idempotency-Key reads it twice.
  request.body = () => Promise.resolve(bytes);
  return bytes;
}

export async function readText(request: HttpRequest, limit: number): Promise<string> {
  return decodeText(await readBytes(request, limit), THE_BODY);
}

/** False for a form. Any other type is refused. */
export function isJson(request: HttpRequest, text: string): boolean {
  const type = mediaType(request);
  // `curl -d '{…}'` calls its body a form, and no real form starts with a brace.
  if (/^application\/(.+\+)?json$/.test(type) || ((type === FORM || type === "") && /^\s*\{/.test(text))) return true;
  if (type === FORM) return false;
  const message = msg`body.wrongType: The Content-Type is ${{ type: quote(type) }}. Send application/json or ${{ form: FORM }}.`;
  throw apiError("UNSUPPORTED_MEDIA_TYPE", message);
}

/** JSON, or a form whose values are still text. Undefined when there is no body. */
export async function readBody(request: HttpRequest): Promise<unknown> {
  const text = await readText(request, LIMITS.bodyBytes);
  if (text === "") return undefined;
  return isJson(request, text) ? parseJson(text, THE_BODY) : nest(parsePairs(text, THE_FORM));
}
