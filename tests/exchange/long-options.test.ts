// Options of imports and exports that no URL holds, on the Node server and on Lambda.
import { once } from "node:events";
import { createServer, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { afterAll, beforeAll, expect, jest, test } from "@jest/globals";
import { runExchange } from "../../engine/host/lambda/exchange-function.js";
import { EXCHANGE_VARIABLE } from "../../engine/host/lambda/hand-over.js";
import { httpFunction } from "../../engine/host/lambda/http-function.js";
import { functionLog } from "../../engine/host/lambda/function-log.js";
import { startBucket } from "../files/bucket-stand-in.js";
import { useApi } from "../support/api.js";
import { describeOn, TARGETS } from "../support/databases.js";
import { startServer } from "../support/server.js";
import { app } from "./app.js";
import { outcomeOf, send, workbook } from "./support.js";

const EVENT_BYTES = 256_000;
const LONG = "é".repeat(200_000);

function formOf(parts: Record<string, string | Uint8Array>): FormData {
  const form = new FormData();
  for (const [name, value] of Object.entries(parts))
    form.set(name, typeof value === "string" ? value : new File([Buffer.from(value)], 'a "é"; name="b".csv'));
  return form;
}

/** As a client would put it on the wire. */
async function encoded(body: FormData | URLSearchParams) {
  const response = new Response(body);
  return { type: response.headers.get("content-type")!, bytes: Buffer.from(await response.arrayBuffer()) };
}

describeOn(
  TARGETS.filter(({ name }) => name === "postgres"),
  "long options",
  (target) => {
    const env: Record<string, string> = { AWS_EC2_METADATA_DISABLED: "true" };
    let bucket: Awaited<ReturnType<typeof startBucket>>;
    beforeAll(async () => void Object.assign(env, (bucket = await startBucket()).env));
    afterAll(() => bucket.stop());
    const api = useApi(target, app, env);

    const file = (name: string) => Buffer.from(`Title,price,description\r\n${name},1,short\r\n`);
    const OPTIONS = { columns: '{"Title":"name"}', edits: JSON.stringify({ 2: { description: LONG } }) };
    const isCorrected = async (name: string) =>
      (await api.admin.get(`/api/books?filter[name]=${name}`)).body.data.map((book) => book.description === LONG);
    async function post(path: string, form: FormData, headers = {}, client = api.admin as typeof api.guest) {
      const { type, bytes } = await encoded(form);
      return client.post(`/api/${path}`, bytes, { "content-type": type, ...headers });
    }

    test("the Node server takes them as parts, beside a file past the usual limit of a body", async () => {
      const server = await startServer(api.database, app, env);
      const large = Buffer.concat([file("Node"), Buffer.from(`Tome,1,${"x".repeat(900_000)}\r\n`.repeat(5))]);
      const init = { method: "POST", headers: api.admin.headers, body: formOf({ file: large, ...OPTIONS }) };
      const answer = await fetch(`${server.url}/api/books/import`, init)
        .then((response) => response.json())
        .finally(() => server.stop());
      expect([answer, await isCorrected("Node")]).toEqual([{ created: 6, updated: 0 }, [true]]);
    });

    test("a part means what the same parameter means in the URL", async () => {
      const sheet = workbook({ A: [["x"]], Ü: [["Who", "surname"], ["Ada"], ["Left", "out"]] });
      const options = { sheet: "Ü", columns: '{"Who":"name"}', edits: '{"2":{"surname":"King"},"3":null}' };
      const key = { "idempotency-key": "same" };
      const query = new URLSearchParams(options).toString();
      expect((await post("persons/import?dryRun=true", formOf({ ...options, file: sheet }))).body.created).toBe(1);
      expect((await api.admin.post(`/api/persons/import?${query}`, sheet, key)).body.created).toBe(1);
      expect((await post("persons/import", formOf({ ...options, file: sheet }), key)).headers).toMatchObject({
        "idempotent-replayed": "true",
      });
      expect((await post("persons/import", formOf({ file: sheet, decimal: "dot" }))).text).toBe(
        (await send(api.admin, "persons?decimal=dot", sheet)).text,
      );
    });

    test("a form that is wrong is refused, with what to do", async () => {
      const refusal = ({ body }) => `${body.status} ${body.detail}`;
      const given = async (parts: object) =>
        refusal(await post("books/import", formOf({ file: file("No"), ...parts })));
      expect(refusal(await post("books/import", formOf({ data: file("No") })))).toMatch(/^400 .*part named "file"/);
      expect(await given({ upload: "x" })).toMatch(/^400 .*part named "file"/);
      expect(await given({ colums: "{}" })).toMatch(/^400 .*Did you mean "columns"/);
      expect(await given({ edits: "x".repeat(2 ** 20 + 1) })).toMatch(/^413 The options .* 1 MiB/);
      expect(await given(Object.fromEntries(Array(60).fill("").entries()))).toMatch(/^400 .* 50 parts/);
      const asGuest = await post("wishes/import", formOf({ file: Buffer.alloc(2 ** 22 + 1) }), {}, api.guest);
      expect(refusal(asGuest)).toMatch(/^413 The file .* 4 MiB/);

      const { type, bytes } = await encoded(formOf({ file: file("No") }));
      const raw = async (body: Buffer, as: string) =>
        refusal(await api.admin.post("/api/books/import", body, { "content-type": as }));
      expect(await raw(bytes.subarray(0, -10), type)).toMatch(/^400 .*ends before its last boundary/);
      expect(await raw(bytes, "multipart/form-data")).toMatch(/^400 .*has no boundary/);
      expect(await isCorrected("No")).toEqual([]);
    });

    test("on Lambda they reach the exchange function past the limit of its event, and stay out of the log", async () => {
      const jobs: Promise<void>[] = [];
      const queue = (event: string, reply: ServerResponse) => {
        const fits = Buffer.byteLength(event) <= EVENT_BYTES;
        if (fits) jobs.push(runExchange(app, process.env, functionLog, JSON.parse(event)));
        reply.writeHead(fits ? 202 : 413, { connection: "close" }).end();
      };
      const lambda = createServer((message, reply) => void text(message).then((event) => queue(event, reply)));
      await once(lambda.listen(0, "127.0.0.1"), "listening");
      const url = `http://127.0.0.1:${(lambda.address() as AddressInfo).port}`;
      const own = { AWS_LAMBDA_FUNCTION_NAME: "rest", AWS_ENDPOINT_URL: url, [EXCHANGE_VARIABLE]: `${url}/exchange` };
      jest.replaceProperty(process, "env", { ...process.env, ...api.database.env, ...env, ...own });
      const logged = jest.spyOn(functionLog, "info").mockImplementation(() => {});
      const rest = httpFunction(app);
      async function invoke(path: string, body: FormData | URLSearchParams) {
        const { type, bytes } = await encoded(body);
        const result = await rest({
          version: "2.0",
          rawPath: `/api/${path}`,
          headers: { ...api.admin.headers, "content-type": type, prefer: "respond-async" },
          requestContext: { http: { method: "POST", sourceIp: "127.0.0.1" } },
          body: bytes.toString("base64"),
          isBase64Encoded: true,
        } as any);
        const started = { status: result.statusCode, body: JSON.parse(result.body) };
        return outcomeOf(started, async (status) => (await api.guest.get(status)).body);
      }

      try {
        const bytes = Buffer.concat([file("Lambda"), Buffer.from(`Bulk,1,${"x".repeat(900_000)}\r\n`.repeat(6))]);
        const {
          upload,
          url: to,
          ...init
        } = (await api.admin.post("/api/books/import/uploads", { size: bytes.length })).body;
        await fetch(to, { ...init, body: bytes });
        expect((await invoke("books/import", formOf({ upload, ...OPTIONS }))).result.created).toBe(7);
        expect(await isCorrected("Lambda")).toEqual([true]);

        const spoilt = await encoded(formOf({ file: Buffer.from("name,price\r\nZoë,1\r\n", "latin1") }));
        const refused = await rest({
          version: "2.0",
          rawPath: "/api/books/import",
          headers: { ...api.admin.headers, "content-type": spoilt.type },
          requestContext: { http: { method: "POST", sourceIp: "127.0.0.1" } },
          body: spoilt.bytes.toString(),
          isBase64Encoded: false,
        } as any);
        expect([refused.statusCode, refused.body]).toEqual([415, expect.stringContaining("binary media types")]);

        // A replacement character shows a loss only where the gateway has decoded the body.
        const sendBare = (encoding: "utf8" | "base64") =>
          rest({
            version: "2.0",
            rawPath: "/api/books/import",
            rawQueryString: "dryRun=true",
            headers: { ...api.admin.headers, "content-type": "text/csv" },
            requestContext: { http: { method: "POST", sourceIp: "127.0.0.1" } },
            body: Buffer.from("name,price\r\nZo\uFFFD,1\r\n").toString(encoding),
            isBase64Encoded: encoding === "base64",
          } as Parameters<typeof rest>[0]);
        expect(await sendBare("utf8")).toMatchObject({ statusCode: 415, body: expect.stringContaining("were lost") });
        expect(await sendBare("base64")).toMatchObject({
          statusCode: 200,
          body: expect.stringContaining('"created":1'),
        });

        const filter = JSON.stringify({ name: { eq: "Bulk" }, description: { ne: LONG.slice(0, 50_000) } });
        const { result } = await invoke("-/query/books/export", new URLSearchParams({ filter, format: "json" }));
        expect(((await (await fetch(result.url)).json()) as any[]).map(({ name }) => name)).toEqual(
          Array(6).fill("Bulk"),
        );
        const lines = JSON.stringify(logged.mock.calls);
        expect([lines.includes('"/api/-/query/books/export"'), /Bulk|Title/.test(lines)]).toEqual([true, false]);
      } finally {
        await Promise.all(jobs);
        await rest.close();
        lambda.close();
        jest.restoreAllMocks();
      }
    });
  },
);
