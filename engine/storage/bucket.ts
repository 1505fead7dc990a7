import type { BucketClient } from "./bucket-client.js";
import { ONLY_IF_NEW, writeToBucket } from "./bucket-write.js";
import type { Storage, StoredObject } from "./storage.js";

const MISSING = 404;
/** The status of any range request for an empty object. */
const NO_SUCH_RANGE = 416;
/** An uploader can mark an object as compressed, and its readers would then unpack it past any limit. */
const AS_STORED = { "response-content-encoding": "identity" };

async function* bytesOf({ ok, body }: Response): AsyncIterable<Uint8Array> {
  if (ok && body) yield* body as AsyncIterable<Uint8Array>;
}

async function read(client: BucketClient, key: string, first?: number): Promise<StoredObject | undefined> {
  const headers = first === undefined ? undefined : { range: `bytes=0-${first - 1}` };
  const response = await client.send(key, { method: "GET", query: AS_STORED, headers }, MISSING, NO_SUCH_RANGE);
  if (response.ok) {
    const size = response.headers.get("content-range")?.split("/")[1] ?? response.headers.get("content-length");
    return { size: Number(size), body: bytesOf(response) };
  }
  if ((await response.text()).includes("NoSuchBucket")) throw client.failure("GET", "404 NoSuchBucket");
  return response.status === MISSING ? undefined : { size: 0, body: bytesOf(response) };
}

export function bucketStorage(client: BucketClient): Storage {
  return {
    write: (key, bytes) => writeToBucket(client, key, bytes),
    read: (key, first) => read(client, key, first),
    async remove(key) {
      await client.send(key, { method: "DELETE" });
    },
    links: {
      async upload(key, size, seconds) {
        // Every client sets the length by itself, and a browser's scripts may not.
        const headers = { ...ONLY_IF_NEW, "content-length": String(size) };
        const url = await client.presign(key, { method: "PUT", headers }, seconds);
        return { url, method: "PUT", headers: ONLY_IF_NEW };
      },
      download(key, { type, disposition }, seconds) {
        const query = {
          ...AS_STORED,
          "response-content-type": type,
          "response-content-disposition": disposition,
          "response-cache-control": `private, max-age=${seconds}`,
        };
        return client.presign(key, { method: "GET", query }, seconds);
      },
    },
  };
}
