import { sql } from "../db/sql.js";
import type { Call } from "../http/call.js";
import { type HttpResponse, noContent } from "../http/messages.js";
import type { ApiError } from "../model/errors.js";
import type { FileAddress } from "../model/fields/file-address.js";
import { apiError, msg } from "../model/message.js";
import type { Bytes } from "../storage/storage.js";
import { keyOf, lockFiles, readFiles, SEND_SECONDS, type StoredFile } from "./file-table.js";

function wrongSize({ name, size }: StoredFile, sent: number): ApiError {
  const message =
    sent > size
      ? msg`upload.moreBytes: "${{ name }}" was announced with ${{ size }} bytes, and the body has more. Send the file as it is.`
      : msg`upload.fewerBytes: "${{ name }}" was announced with ${{ size }} bytes, and the body has fewer. Send the file as it is.`;
  return apiError(sent > size ? "TOO_LARGE" : "BAD_REQUEST", message);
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
    const message = msg`upload.notWaiting: No upload is waiting here. Start one, and send the bytes to its url.`;
    throw apiError("NOT_FOUND", message);
  }
  const announced = Number(request.headers["content-length"] ?? file.size);
  if (announced !== file.size) throw wrongSize(file, announced);
  const bytes = request.stream?.() ?? [await request.body(file.size)];
  if (!(await storage.write(keyOf(id), exactly(file, bytes)))) {
    const message = msg`upload.arrived: "${{ name }}" has arrived already. Start another upload to send other bytes.`;
    throw apiError("STALE", message);
  }
  // Nothing would ever clear bytes that have no row.
  if ((await lockFiles(runtime.db, [id])).length > 0) return noContent();
  await storage.remove(keyOf(id));
  const message = msg`upload.withdrawn: "${{ name }}" was withdrawn while it arrived. Start another upload.`;
  throw apiError("NOT_FOUND", message);
}
