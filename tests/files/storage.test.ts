/** @own-sandbox */
import { randomBytes } from "node:crypto";
import { readdirSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { afterAll, beforeAll, beforeEach, describe, expect, jest, test } from "@jest/globals";
import { create, parse } from "content-disposition";
import { readSettings } from "../../engine/config/read-settings.js";
import { openStorage } from "../../engine/storage/open-storage.js";
import { jsonLog } from "../../engine/log.js";
import { useFolder } from "./app.js";
import { startBucket } from "./bucket-stand-in.js";
import { describeOnMinio, startMinio } from "./minio.js";

const MIB = 1024 * 1024;
const folder = useFolder();
const logged: string[] = [];
const open = (env: Record<string, string>) =>
  openStorage(
    readSettings(env),
    jsonLog((line) => logged.push(line)),
  );
let bucket: Awaited<ReturnType<typeof startBucket>>;
beforeAll(async () => void (bucket = await startBucket()));
afterAll(() => bucket.stop());

const inChunks = (bytes: Buffer) =>
  Array.from({ length: Math.ceil(bytes.length / MIB) }, (_, at) => bytes.subarray(at * MIB, (at + 1) * MIB));

/** `unfinished` counts the writes that were begun, and neither completed nor cleared. */
function checkStorage(env: () => Record<string, string>, unfinished: () => number | Promise<number>) {
  const storage = () => open(env());

  test.each([0, 100, 8 * MIB, 9 * MIB])("keeps %i bytes under a key that cannot be written again", async (size) => {
    const [key, bytes] = [`uploads/${size}`, randomBytes(size)];
    expect(await storage().write(key, inChunks(bytes))).toBe(true);
    expect(await storage().write(key, inChunks(Buffer.alloc(size)))).toBe(false);
    for (const first of [undefined, 10]) {
      const stored = (await storage().read(key, first))!;
      expect([stored.size, (await buffer(stored.body)).equals(bytes.subarray(0, first))]).toEqual([size, true]);
    }
    await storage().remove(key);
    await storage().remove(key);
    expect(await storage().read(key)).toBeUndefined();
  });

  test("keeps nothing of a source that fails", async () => {
    function* failing() {
      yield* inChunks(Buffer.alloc(9 * MIB));
      throw new Error("Cut off.");
    }
    await expect(storage().write("uploads/cut", failing())).rejects.toThrow("Cut off.");
    expect(await storage().read("uploads/cut")).toBeUndefined();
    expect(await unfinished()).toBe(0);
  });
}

function checkBucket(env: () => Record<string, string>) {
  const links = () => open(env()).links!;
  const AS_TEXT = { type: "text/plain", disposition: "attachment" };

  test("an upload link takes its size, once, and a download link its headers", async () => {
    const { url, method, headers } = await links().upload("uploads/a", 3, 60);
    const send = async (body: string, sent = headers) => (await fetch(url, { method, headers: sent, body })).status;
    // For a signed header that is missing, MinIO answers 400 and the stand-in 403.
    expect([400, 403]).toContain(await send("abc", {}));
    expect([await send("abcd"), await send("abc"), await send("xyz")]).toEqual([403, 200, 412]);

    const disposition = `attachment; filename="a b+c&(d)'.txt"`;
    const link = await links().download("uploads/a", { type: "image/svg+xml", disposition }, 60);
    const read = await fetch(link);
    expect([await read.text(), read.headers.get("content-disposition")]).toEqual(["abc", disposition]);
    expect((await fetch(link.replace("attachment", "inline"))).status).toBe(403);
  });

  test.each(["Zoë’s 100% (final)!.txt", "請求書 🙂.txt", "a+b=c&d;e,f~g*h@[i]$.txt", "two  spaces%20.txt"])(
    "a download keeps the name %s",
    async (name) => {
      const key = "temporary/A-b_9.tar.gz";
      await open(env()).write(key, [Buffer.from("abc")]);
      const as = { type: "text/plain; charset=utf-8", disposition: create(name) };
      const read = await fetch(await links().download(key, as, 60));
      expect([await read.text(), read.headers.get("content-type")]).toEqual(["abc", as.type]);
      expect(parse(read.headers.get("content-disposition")!).parameters.filename).toBe(name);
    },
  );

  test("a link is refused once it is changed, or has expired", async () => {
    for (const key of ["uploads/mine", "uploads/yours"]) await open(env()).write(key, [Buffer.from("abc")]);
    const statusOf = async (url: string, request?: RequestInit) => (await fetch(url, request)).status;
    const link = await links().download("uploads/mine", AS_TEXT, 60);
    expect(await statusOf(link)).toBe(200);
    expect(await statusOf(link.replace("mine", "yours"))).toBe(403);
    expect(await statusOf(link.replace("Expires=60", "Expires=600"))).toBe(403);
    expect(await statusOf(link.replace(/(?<=Signature=)./, (digit) => (digit === "0" ? "1" : "0")))).toBe(403);
    expect(await statusOf(link, { method: "DELETE" })).toBe(403);

    jest.useFakeTimers({ now: Date.now() - 120_000, advanceTimers: true });
    const [lasting, expired, { url, ...upload }] = await Promise.all([
      links().download("uploads/mine", AS_TEXT, 600),
      links().download("uploads/mine", AS_TEXT, 60),
      links().upload("uploads/late", 3, 60),
    ]).finally(() => jest.useRealTimers());
    expect([await statusOf(lasting), await statusOf(expired)]).toEqual([200, 403]);
    expect(await statusOf(url, { ...upload, body: "abc" })).toBe(403);
  });

  test("a bucket that fails is UNAVAILABLE, and the log says why", async () => {
    const wrong = open({ ...env(), FILES_BUCKET: "other" });
    await expect(wrong.read("uploads/a")).rejects.toMatchObject({ code: "UNAVAILABLE" });
    await expect(wrong.write("uploads/a", [])).rejects.toMatchObject({ code: "UNAVAILABLE" });
    expect(logged.at(-1)).toMatch(/FILES_BUCKET.*404 NoSuchBucket/);
  });
}

describe("a folder", () => {
  checkStorage(
    () => folder,
    () => readdirSync(join(folder.DATA_DIR, "files/temporary")).length,
  );

  test.each(["../a", "uploads/../../a", "uploads/..", "/etc/a", "uploads/a?b", "uploads/a\\b"])(
    "has no key %s, nor has a bucket",
    async (key) => {
      for (const env of [folder, bucket.env]) await expect(open(env).read(key)).rejects.toThrow("no storage key");
    },
  );
});

test("a folder clears temporary files after a day", async () => {
  for (const key of ["temporary/old", "temporary/new", "uploads/old"]) await open(folder).write(key, []);
  for (const key of ["temporary/old", "uploads/old"])
    utimesSync(join(folder.DATA_DIR, "files", key), 0, Date.now() / 1000 - 90_000);
  await open(folder).write("uploads/next", []);
  expect(readdirSync(join(folder.DATA_DIR, "files/temporary"))).toEqual(["new"]);
  expect(await open(folder).read("uploads/old")).toBeDefined();
});

describe("the stand-in for S3", () => {
  checkStorage(
    () => bucket.env,
    () => bucket.unfinished.size,
  );
  checkBucket(() => bucket.env);
});

describeOnMinio("the storage on MinIO", () => {
  let minio: Awaited<ReturnType<typeof startMinio>>;
  const useKeys = (keys: object) => Object.assign(process.env, { AWS_SESSION_TOKEN: "" }, keys);
  beforeAll(async () => void (minio = await startMinio()));
  beforeEach(() => void useKeys(minio.temporaryKeys));

  checkStorage(
    () => minio.env,
    () => minio.unfinished(),
  );
  checkBucket(() => minio.env);

  test("keys with no session token sign too, and a wrong secret or a lost token does not", async () => {
    useKeys(minio.lastingKeys);
    const storage = open(minio.env);
    const { url, ...upload } = await storage.links!.upload("uploads/lasting", 3, 60);
    expect((await fetch(url, { ...upload, body: "abc" })).status).toBe(200);
    expect(String(await buffer((await storage.read("uploads/lasting"))!.body))).toBe("abc");
    for (const wrong of [{ AWS_SECRET_ACCESS_KEY: "another" }, { AWS_SESSION_TOKEN: "" }]) {
      useKeys({ ...minio.temporaryKeys, ...wrong });
      await expect(storage.read("uploads/lasting")).rejects.toMatchObject({ code: "UNAVAILABLE" });
      expect(logged.at(-1)).toMatch(/40[03] (SignatureDoesNotMatch|InvalidTokenId)/);
    }
  });
});

test("the settings give a bucket's address, or say what is missing", () => {
  const urlOf = (FILES_BUCKET: string, AWS_REGION?: string) => readSettings({ FILES_BUCKET, AWS_REGION }).bucket?.url;
  expect(urlOf("shop", "eu-west-1")).toBe("https://shop.s3.eu-west-1.amazonaws.com");
  expect(urlOf("a.shop", "cn-north-1")).toBe("https://s3.cn-north-1.amazonaws.com.cn/a.shop");
  expect(() => urlOf("shop")).toThrow("Set AWS_REGION");
  expect(() => urlOf("s3://shop", "eu-west-1")).toThrow("FILES_BUCKET must be the name");
});
