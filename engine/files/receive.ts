import { sql } from "../db/sql.js";
import type { Call } from "../http/call.js";
import { type HttpResponse, noContent } from "../http/messages.js";
import { ApiError } from "../model/errors.js";
import type { FileAddress } from "../model/fields/file-address.js";
import type { Bytes } from "../storage/storage.js";
import { keyOf, lockFiles, readFiles, SEND_SECONDS, type StoredFile } from "./file-table.js";

function wrongSize({ name, size }: StoredFile, sent: number): ApiError {
  const [code, has] = sent > size ? (["TOO_LARGE", "more"] as const) : (["BAD_REQUEST", "fewer"] as const);
  return new ApiError(
    code,
    `"${name}" was announced with ${size} bytes, and the body has ${has}. Send the file as it is.`,
  );
}

async function* exactly(file: StoredFile, bytes: Bytes): AsyncIterable<Uint8Array> {
  let sent = 0;
  for await (const chunk of bytes) {
    if ((sent += chunk.length) > file.size) break;
    yield chunk;
  }
  if (sent !== file.size) throw wrongSize(file, sent);
}

/** Stands in for a presigned upload where there is no bucket: the address is all the proof, and it works once. */
export async function receive({ request, runtime }: Call, { id, name }: FileAddress): Promise<HttpResponse> {
  const storage = await runtime.storage();
  const [file] = storage.links
    ? []
    : await readFiles(runtime.db, sql`id = ${id} and name = ${name} and uploader is not null`);
  if (!file || Date.now() > file.createdAt + SEND_SECONDS * 1000) {
    throw new ApiError("NOT_FOUND", "No upload is waiting here. Start one, and send the bytes to its url.");
  }
  const announced = Number(request.headers["content-length"] ?? file.size);
  if (announced !== file.size) throw wrongSize(file, announced);
  const bytes = request.stream?.() ?? [await request.body(file.size)];
  if (!(await storage.write(keyOf(id), exactly(file, bytes))))
    throw new ApiError("STALE", `"${name}" has arrived already. Start another upload to send other bytes.`);
  // Nothing would ever clear bytes that have no row.
  if ((await lockFiles(runtime.db, [id])).length > 0) return noContent();
  await storage.remove(keyOf(id));
  throw new ApiError("NOT_FOUND", `"${name}" was withdrawn while it arrived. Start another upload.`);
}
