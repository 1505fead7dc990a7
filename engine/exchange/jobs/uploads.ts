// A file that is too large for a request travels through the bucket.
import { buffer } from "node:stream/consumers";
import { badRequest, msg } from "../../model/message.js";
import type { Caller } from "../../records/context.js";
import type { Storage } from "../../storage/storage.js";
import { FILE_LIMITS, fileTooLarge } from "../limits.js";
import { keyFor } from "./job.js";

/** Another user's token leads to another key. */
export const uploadKey = ({ user }: Caller, token: string): string => `${keyFor(user?.id, token)}.upload`;

export async function readUpload(storage: Storage, key: string | undefined): Promise<Uint8Array> {
  const found = key === undefined ? undefined : await storage.read(key, FILE_LIMITS.bytes);
  if (!found) {
    const message = msg`import.noUpload: No file has arrived for it, or it has been imported already. Send the file again.`;
    throw badRequest("upload", message);
  }
  const file = await buffer(found.body);
  if (found.size > FILE_LIMITS.bytes) throw fileTooLarge();
  return file;
}
