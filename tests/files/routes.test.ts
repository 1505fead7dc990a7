import { once } from "node:events";
import { readdirSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { afterAll, afterEach, beforeAll, expect, jest, test } from "@jest/globals";
import { createHandler } from "../../engine/host/handler.js";
import { listen } from "../../engine/host/node-server.js";
import { defineApp, File, Id, anyone, Resource } from "../../engine/index.js";
import { startApi, useApi } from "../support/api.js";
import { describeOn, targetsNamed } from "../support/databases.js";
import { app, start, upload, useFolder } from "./app.js";
import { docx, HTML, PDF, png, PNG, SVG } from "./samples.js";

describeOn(targetsNamed("postgres"), "the routes of files", (target) => {
  const folder = useFolder();
  const api = useApi(target, app, folder);
  let server: Awaited<ReturnType<typeof listen>>;
  beforeAll(async () => {
    server = await listen({ port: 0, host: "127.0.0.1" }, api.runtime, api.runtime.memory);
    server.serve(createHandler(api.runtime));
  });
  afterAll(() => server.close());
  afterEach(() => void jest.restoreAllMocks());

  const overHttp = (path: string, init?: RequestInit) =>
    fetch(server.url + path, { headers: api.admin.headers, ...init });
  async function attached(place: string, name: string, bytes: Buffer) {
    const [value, [path, field]] = [await upload(api.admin, place, name, bytes), place.split(".")];
    expect((await api.admin.post(`/api/${path}`, { [field]: value })).status).toBe(201);
    return overHttp(value);
  }

  test("an upload starts only for who may write the field, and within its size", async () => {
    const ann = await api.addUser("ann", "USER");
    const codeOf = async (...given: Parameters<typeof start>) => (await start(...given)).body.code;
    expect(await codeOf(api.guest, "books.previewImage", "a.png", 1)).toBe("UNAUTHENTICATED");
    expect(await codeOf(ann, "books.previewImage", "a.png", 1)).toBe("FORBIDDEN");
    expect(await codeOf(ann, "claims.assessment", "a.pdf", 1)).toBe("FORBIDDEN");
    for (const [place, size] of [
      ["claim.receipt", 1],
      ["claims.claimant", 1],
      ["claims.receipt", 0],
      ["claims.receipt", 1.5],
    ] as const)
      expect(await codeOf(ann, place, "a.pdf", size)).toBe("VALIDATION_FAILED");
    expect(await start(ann, "claims.receipt", "a.pdf", 1_001)).toMatchObject({
      status: 413,
      body: { errors: { receipt: '"a.pdf" is 1001 bytes, and the limit is 1000 bytes.' } },
    });
    for (const receipt of ["https://example.com/a.pdf", "/api/files/a/b"])
      expect((await ann.post("/api/claims", { claimant: "ann", receipt })).body.errors.receipt).toMatch(
        "an uploaded file",
      );
  });

  test("GraphQL starts one too, and an Idempotency-Key starts it once", async () => {
    const query = (size: number) =>
      `mutation { startUpload(resource: "books", field: "previewImage", name: "a.png", size: ${size}) { value url method headers } }`;
    const started = async () =>
      (await api.admin.graphql(query(PNG.length), {}, { "idempotency-key": "k" })).data.startUpload;
    const { value, url, method, headers } = await started();
    expect((await started()).value).toBe(value);
    expect((await overHttp(url, { method, headers, body: new Uint8Array(PNG) })).status).toBe(204);
    expect((await api.admin.graphql(query(11e6))).errors[0]).toMatchObject({
      message: '"a.png" is 11 MB, and the limit is 10 MB.',
      extensions: { code: "TOO_LARGE" },
    });
  });

  test("12 MB stream in and out, at the announced size and once", async () => {
    const bytes = png(4, 4, 12e6);
    const { url, value } = (await start(api.guest, "parcels.content", `${"long ".repeat(40)}.png`, bytes.length)).body;
    expect(value).toMatch(/^.{90,96}\.png$/);
    const put = async (body: Buffer) => (await overHttp(url, { method: "PUT", body: new Uint8Array(body) })).status;
    const chunked = async (...chunks: Buffer[]) => {
      const sending = request(server.url + url, { method: "PUT" });
      for (const chunk of chunks) sending.write(chunk);
      return (await once(sending.end(), "response"))[0].resume().statusCode;
    };
    expect([await put(PNG), await chunked(PNG), await chunked(bytes, bytes)]).toEqual([400, 400, 413]);
    expect([await put(bytes), await put(Buffer.alloc(bytes.length))]).toEqual([204, 412]);
    expect(readdirSync(join(folder.DATA_DIR, "files/temporary"))).toEqual([]);

    await api.guest.post("/api/parcels", { content: value });
    expect(await put(bytes)).toBe(404);
    const read = await overHttp(value);
    expect(bytes.equals(Buffer.from(await read.arrayBuffer()))).toBe(true);
    expect((await overHttp(value, { method: "HEAD" })).headers.get("content-length")).toBe(String(bytes.length));
    const cached = { "if-none-match": read.headers.get("etag")! };
    expect([(await api.admin.get(value, cached)).status, (await api.guest.get(value, cached)).status]).toEqual([
      304, 404,
    ]);
  });

  test.each([
    ["parcels.content", "page.html", HTML, "application/octet-stream", "attachment; filename=page.html"],
    ["photos.picture", "logo.svg", SVG, "image/svg+xml", "attachment; filename=logo.svg"],
    ["parcels.content", "bill.png", PDF, "application/pdf", "attachment; filename=bill.png"],
    ["photos.picture", "run.html", PNG, "image/png", "inline; filename=run.html.png"],
    ["photos.picture", '../é"\r\n.png', PNG, "image/png", "inline; filename=____.png; filename*=UTF-8''%C3%A9___.png"],
    [
      "parcels.content",
      "a.docx",
      docx(100_000),
      expect.stringContaining("wordprocessingml"),
      "attachment; filename=a.docx",
    ],
  ])("%s serves %j as what it is, and lets nothing run", async (place, name, bytes, type, disposition) => {
    const read = await attached(place, name, bytes);
    await read.arrayBuffer();
    expect(Object.fromEntries(read.headers)).toMatchObject({
      "content-type": type,
      "content-disposition": disposition,
      "x-content-type-options": "nosniff",
      "content-security-policy": expect.stringMatching(/default-src 'none'.*sandbox/),
      "cache-control": "private, no-cache",
    });
  });

  test.each(["..%2F..%2Fdb/a", `${"0".repeat(32)}/%00`, `${"0".repeat(32)}/a`])("there is no file %s", async (rest) => {
    for (const method of ["GET", "PUT"]) expect((await api.admin.send(method, `/api/files/${rest}`)).status).toBe(404);
  });

  test("guests have an allowance, and an upload expires", async () => {
    const guest = api.client({}, "192.0.2.7");
    const content = await upload(guest, "parcels.content", "a.pdf", PDF);
    const started = await Promise.all(Array.from({ length: 49 }, () => start(guest, "parcels.content", "a", 1)));
    expect((await start(guest, "parcels.content", "a", 1)).body.code).toBe("RATE_LIMITED");
    expect((await start(api.guest, "parcels.content", "a", 1)).status).toBe(201);
    jest.spyOn(Date, "now").mockReturnValue(Date.now() + 25 * 3_600_000);
    expect((await guest.send("PUT", started[0].body.url, "x")).status).toBe(404);
    expect((await guest.post("/api/parcels", { content })).body.errors.content).toMatch("expired");
  });
});

describeOn(targetsNamed("postgres", "mysql"), "a renamed class and field", (target) => {
  const access = { read: anyone, write: anyone };
  @Resource({ access })
  class Scan {
    @Id({ type: "text" }) id!: string;
    @File() page!: string;
  }
  function renamed(resource?: string, field?: string) {
    @Resource({ access, renamedFrom: resource })
    class Letter {
      @Id({ type: "text" }) id!: string;
      @File({ renamedFrom: field }) sheet!: string;
    }
    return defineApp({ resources: [Letter] });
  }
  const folder = useFolder();
  const api = useApi(target, defineApp({ resources: [Scan] }), folder);

  test("keep their files, also once renamedFrom is gone", async () => {
    const page = await upload(api.guest, "scans.page", "a.pdf", PDF);
    await api.guest.post("/api/scans", { id: "é 1", page });
    for (const release of [renamed("Scan", "page"), renamed()]) {
      const next = await startApi(api.database, release, folder);
      const { status } = await next.guest.get(page);
      await next.stop();
      expect(status).toBe(200);
    }
  });
});
