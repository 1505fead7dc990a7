import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import type { Call } from "../http/call.js";
import type { HttpResponse } from "../http/messages.js";
import type { ApiError } from "../model/errors.js";
import type { FileAddress } from "../model/fields/file-address.js";
import { isFileKind, MEDIA_TYPES, PICTURE_KINDS } from "../model/fields/file-kinds.js";
import { apiError, msg } from "../model/message.js";
import { dispositionOf } from "../rest/file-response.js";
import { keyOf } from "./file-table.js";
import { findVisible } from "./visible.js";

const LINK_SECONDS = 300;
/** A browser keeps the redirect for less than the link lasts, and for one session only. */
const KEEP_REDIRECT = {
  "cache-control": `private, max-age=${LINK_SECONDS - 60}`,
  vary: "Cookie, Authorization, Haricot-Tenant",
};

const MISSING = "A file is missing from DATA_DIR. Instances that share a database must share their files.";

const noSuchFile = (): ApiError =>
  apiError("NOT_FOUND", msg`file.notFound: There is no such file, or it is not yours to see.`);

/** Only a plain picture is shown in place. All else is saved, and the policy of every response lets nothing run. */
export async function serve({ context, request, runtime, log }: Call, address: FileAddress): Promise<HttpResponse> {
  const file = await findVisible(context, address);
  if (!file) throw noSuchFile();
  const { id, kind, downloadName } = file;
  const type = isFileKind(kind) ? MEDIA_TYPES[kind] : "application/octet-stream";
  const isPicture = PICTURE_KINDS.some((picture) => picture === kind);
  const disposition = dispositionOf(downloadName, isPicture ? "inline" : "attachment");

  const storage = await runtime.storage();
  if (storage.links) {
    const location = await storage.links.download(keyOf(id), { type, disposition }, LINK_SECONDS);
    return { status: 302, headers: { location, ...KEEP_REDIRECT } };
  }
  // The bytes never change, but who may see them does, so a browser asks each time.
  const caching = { etag: `"${id}"`, "cache-control": "private, no-cache" };
  if (request.headers["if-none-match"]?.includes(caching.etag)) return { status: 304, headers: caching };
  const stored = await storage.read(keyOf(id));
  if (!stored) {
    log.report(new Error(MISSING));
    log.error(MISSING, { file: id });
    throw noSuchFile();
  }
  const headers = {
    ...caching,
    "content-type": type,
    "content-disposition": disposition,
    "content-length": String(stored.size),
  };
  if (!request.stream) return { status: 200, headers, body: await buffer(stored.body) };
  return { status: 200, headers, stream: request.method === "HEAD" ? Readable.from([]) : stored.body };
}
