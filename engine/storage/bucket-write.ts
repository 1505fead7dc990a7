import { type BucketClient, elementOf } from "./bucket-client.js";
import type { Bytes } from "./storage.js";

/** S3 takes no part under 5 MiB but the last. */
const PART_BYTES = 8 * 1024 * 1024;
const TAKEN = 412;
export const ONLY_IF_NEW = { "if-none-match": "*" };

type Part = Uint8Array<ArrayBuffer>;

/** The last part, and that alone, is shorter than PART_BYTES. It may be empty. */
async function* partsOf(bytes: Bytes): AsyncIterable<Part> {
  let [held, size]: [Uint8Array[], number] = [[], 0];
  for await (const chunk of bytes) {
    held.push(chunk);
    if ((size += chunk.length) < PART_BYTES) continue;
    yield Buffer.concat(held);
    [held, size] = [[], 0];
  }
  yield Buffer.concat(held);
}

async function start(client: BucketClient, key: string): Promise<string> {
  const response = await client.send(key, { method: "POST", query: { uploads: "" } });
  return elementOf("UploadId", await response.text()) ?? "";
}

async function complete(client: BucketClient, key: string, uploadId: string, tags: string[]): Promise<boolean> {
  const parts = tags.map((tag, index) => `<Part><PartNumber>${index + 1}</PartNumber><ETag>${tag}</ETag></Part>`);
  const body = `<CompleteMultipartUpload>${parts.join("")}</CompleteMultipartUpload>`;
  const response = await client.send(key, { method: "POST", query: { uploadId }, headers: ONLY_IF_NEW, body }, TAKEN);
  // This call can fail even with the status 200.
  const code = elementOf("Code", await response.text());
  if (response.status === TAKEN) return false;
  if (code !== undefined) throw client.failure("POST", code);
  return true;
}

/** Holds one part in memory at a time. */
export async function writeToBucket(client: BucketClient, key: string, bytes: Bytes): Promise<boolean> {
  const tags: string[] = [];
  let uploadId: string | undefined;
  let completed = false;
  try {
    for await (const body of partsOf(bytes)) {
      if (uploadId === undefined && body.length < PART_BYTES) {
        const response = await client.send(key, { method: "PUT", headers: ONLY_IF_NEW, body }, TAKEN);
        await response.body?.cancel();
        return response.ok;
      }
      if (body.length === 0) continue;
      uploadId ??= await start(client, key);
      const query = { partNumber: String(tags.length + 1), uploadId };
      tags.push((await client.send(key, { method: "PUT", query, body })).headers.get("etag") ?? "");
    }
    return (completed = await complete(client, key, uploadId ?? "", tags));
  } finally {
    // Should this fail too, the bucket's lifecycle rule clears the parts.
    if (uploadId && !completed) await client.send(key, { method: "DELETE", query: { uploadId } }).catch(() => {});
  }
}
