// The file that an action's `run` returns. Load this with `import()`: its patterns are slow to compile.
import { types } from "node:util";
import type { ActionFile } from "../../model/actions.js";
import { isNamedAs, MEDIA_TYPES } from "../../model/fields/file-kinds.js";
import { safeName } from "../../model/file-name.js";
import { isObject } from "../../model/is-object.js";
import { LIMITS } from "../../model/limits.js";
import { apiError, msg } from "../../model/message.js";
import type { Context } from "../context.js";

/** In a header, where a character can take twelve. */
const NAME_ROOM = 600;
const MEDIA_TYPE = /^[\w.+-]{1,100}\/[\w.+-]{1,100}(; ?[\w-]{1,30}=[\w.-]{1,50}){0,3}$/;
const SHAPE = '{ name: "list.csv", content }, with text or a Uint8Array as its content';

export interface CheckedFile extends Omit<ActionFile, "base64"> {
  readonly bytes: Uint8Array;
}

function typeOf(name: string, isText: boolean): string {
  const [, known] = Object.entries(MEDIA_TYPES).find(([kind]) => isNamedAs(name, kind)) ?? [];
  const type = known ?? (isText ? MEDIA_TYPES.txt : "application/octet-stream");
  return isText && type.startsWith("text/") ? `${type}; charset=utf-8` : type;
}

/** `subject` names the action, as in "Invoice.print". A file of the wrong shape is the application's fault. */
export function checkFile(subject: string, file: unknown, limit: number): CheckedFile {
  const { name: given, type, content } = isObject(file) ? file : ({} as Record<string, unknown>);
  if (typeof given !== "string" || !(typeof content === "string" || types.isUint8Array(content)))
    throw new TypeError(`The action ${subject} returned a file that is not like ${SHAPE}.`);
  if (type !== undefined && !(typeof type === "string" && MEDIA_TYPE.test(type)))
    throw new TypeError(`The action ${subject} returned a file whose type is not like "text/csv".`);
  const bytes = typeof content === "string" ? Buffer.from(content) : content;
  if (bytes.length > limit) {
    const message = msg`actionFile.tooLarge: The file has ${{ size: bytes.length }} bytes, and the limit is ${{ limit }}. Ask for less at a time.`;
    throw apiError("TOO_LARGE", message);
  }
  const name = safeName(given, NAME_ROOM);
  return { name, type: type ?? typeOf(name, typeof content === "string"), bytes };
}

/** The most that a response can carry, as base64. */
export function fileLimitOf({ responseBytes = Infinity }: Context): number {
  return Math.min(LIMITS.actionFileBytes, Math.floor(responseBytes * 0.75));
}

export function asActionFile({ name, type, bytes }: CheckedFile): ActionFile {
  return { name, type, base64: Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("base64") };
}

/** Call it before the commit, so that an action whose file cannot be sent changes nothing. */
export function readResultFile(context: Context, subject: string, file: unknown): ActionFile {
  return asActionFile(checkFile(subject, file, fileLimitOf(context)));
}
