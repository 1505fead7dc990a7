// What needs a socket, a folder or a process: streams, jobs, limits and the command line.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "@jest/globals";
import { type Job, JobFolder, keyFor } from "../../engine/exchange/jobs/job.js";
import { runJob } from "../../engine/exchange/jobs/run-job.js";
import { createHandler } from "../../engine/host/handler.js";
import { systemContext } from "../../engine/records/context.js";
import { upload, useFolder } from "../files/app.js";
import { png } from "../files/samples.js";
import { HARICOT, haricot, launch, PASSWORD, scratchFolder } from "../host/process.js";
import { useApi } from "../support/api.js";
import { describeOn, TARGETS, type TestDatabase } from "../support/databases.js";
import { startServer } from "../support/server.js";
import { app } from "./app.js";
import { outcomeOf, send, workbook } from "./support.js";

const POSTGRES = TARGETS.filter(({ name }) => name === "postgres");
const persons = (count: number, surname: string) => `name,surname\n${`A,${surname}\n`.repeat(count)}`;

describeOn(POSTGRES, "import and export on a server", (target) => {
  const env = useFolder();
  const api = useApi(target, app, env);
  let server: Awaited<ReturnType<typeof startServer>>;
  beforeAll(async () => void (server = await startServer(api.database, app, env)));
  afterAll(() => server?.stop());

  const ask = (path: string, body?: string | Uint8Array<ArrayBuffer>, headers: object = api.admin.headers) =>
    fetch(`${server.url}/api/${path}`, { method: body ? "POST" : "GET", body, headers: { ...headers } });
  const statusAt = async (url: string) => (await api.guest.get(url)).body;
  const count = async (surname: string) =>
    (await api.admin.get(`/api/persons?count=true&filter[surname][eq]=${surname}`)).body.total;
  async function asJob(path: string, file: string) {
    const started = await ask(path, file, { ...api.admin.headers, prefer: "respond-async" });
    return outcomeOf({ status: started.status, body: await started.json() }, statusAt);
  }

  test("a file past the usual limit of a body is imported, and comes back as a stream", async () => {
    const file = `name,price,description\r\n${`Tome,1.00,${"x".repeat(500_000)}\r\n`.repeat(10)}`;
    expect(await (await ask("books/import", file)).json()).toEqual({ created: 10, updated: 0 });
    const answer = await ask("books/export?fields=name,price,description");
    expect([answer.headers.get("transfer-encoding"), (await answer.text()) === file]).toEqual(["chunked", true]);
  });

  test("a record keeps its uploaded file through an export and an import", async () => {
    const previewImage = await upload(api.admin, "books.previewImage", "a, b.png", png(2, 2));
    const { id } = (await api.admin.post("/api/books", { name: "Moss", price: "1", previewImage })).body;
    const { bytes } = await api.admin.get("/api/books/export?q=Moss&format=xlsx");
    await api.admin.patch(`/api/books/${id}`, { previewImage: null });
    expect((await send(api.admin, "books", bytes)).body).toEqual({ created: 0, updated: 1 });
    expect((await api.admin.get(`/api/books/${id}`)).body.previewImage).toBe(previewImage);
    expect((await ask(previewImage.slice("/api/".length))).status).toBe(200);
  });

  test("a long import is a job for those who prefer that, and any instance says how it ended", async () => {
    const file = persons(2_001, "Job");
    expect(await asJob("persons/import", `${file},Job\n`)).toMatchObject({
      state: "failed",
      error: { status: 422, problems: [{ line: 2_003, column: "name" }] },
    });
    expect(await asJob("persons/import", file)).toEqual({ state: "done", result: { created: 2_001, updated: 0 } });
    expect(await count("Job")).toBe(2_001);
    expect((await statusAt("/api/persons/import/status?job=guessed")).code).toBe("NOT_FOUND");
  });

  test("an uploaded file that is sent again with its key gets the first result", async () => {
    const storage = await api.runtime.storage();
    const file = `${keyFor("uploaded")}.upload`;
    await storage.write(file, [Buffer.from(persons(2, "Keyed"))]);
    for (const token of ["keyed", "keyed-again"]) {
      const task = { kind: "import", request: {}, idempotencyKey: "k", file } as const;
      await runJob(api.runtime, systemContext(api.runtime), {
        key: keyFor(token),
        resource: "persons",
        caller: { system: true },
        task,
      });
      expect(await statusAt(`/api/persons/import/status?job=${token}`)).toMatchObject({ result: { created: 2 } });
    }
    expect(await count("Keyed")).toBe(2);
  });

  describe("a job", () => {
    const job = (token: string): Job => ({
      key: keyFor(token),
      resource: "persons",
      caller: { system: true },
      task: { kind: "import", request: {} },
    });
    const run = (token: string, deadline?: number) =>
      runJob(api.runtime, systemContext(api.runtime), job(token), { file: Buffer.from(persons(3, token)), deadline });
    const statusOf = (token: string) => statusAt(`/api/persons/import/status?job=${token}`);

    test("that is delivered twice runs once", async () => {
      await Promise.all([run("Twice"), run("Twice")]);
      expect(await count("Twice")).toBe(3);
    });

    test("that runs out of time says so, and writes nothing", async () => {
      await run("Late", Date.now());
      expect([(await statusOf("Late")).error.detail, await count("Late")]).toEqual([
        expect.stringContaining("The time ran out"),
        0,
      ]);
    });

    test("shows its progress, and is reported as cut off once it falls silent", async () => {
      const storage = await api.runtime.storage();
      await new JobFolder(storage, keyFor("Busy")).write(".progress", { at: Date.now(), done: 1, total: 3 });
      await new JobFolder(storage, keyFor("Dead")).write(".progress", { at: Date.now() - 200_000 });
      expect(await statusOf("Busy")).toEqual({ state: "running", done: 1, total: 3 });
      expect(await statusOf("Dead")).toMatchObject({ state: "failed", error: { code: "UNAVAILABLE" } });
    });

    test("whose hand-over seemed to fail is refused, and does not run if it arrives after all", async () => {
      const queued: Job[] = [];
      const handOver = (one: object) => Promise.reject(new Error(`No answer to event ${queued.push(one as Job)}`));
      const { status } = await createHandler({ ...api.runtime, handOver })({
        method: "POST",
        path: "/api/persons/import",
        query: "",
        address: "127.0.0.1",
        secure: false,
        headers: api.admin.headers,
        body: async () => Buffer.from(persons(2_001, "Lost")),
      });
      await runJob(api.runtime, systemContext(api.runtime), queued[0]);
      expect([status, await count("Lost")]).toEqual([503, 0]);
    });
  });

  test("a file past the limit is refused by its size, and a guest's sooner", async () => {
    const tooLarge = (limit: string) => ({ status: 413, detail: expect.stringContaining(limit) });
    expect((await api.admin.post("/api/items/import/uploads", { size: 2e8 })).body).toMatchObject(tooLarge("100 MiB"));
    expect((await send(api.admin, "items", Buffer.alloc(101 * 2 ** 20))).body).toMatchObject(tooLarge("100 MiB"));
    expect((await send(api.guest, "wishes", Buffer.alloc(5e6))).body).toMatchObject(tooLarge("4 MiB"));
    expect((await send(api.guest, "wishes", "text\nA pony")).body).toEqual({ created: 1, updated: 0 });
  });

  test("no more than four large files wait at a time", async () => {
    const file = `name,price\n${"x".repeat(6e6)},1`;
    const answers = await Promise.all(Array.from({ length: 5 }, () => send(api.admin, "books", file)));
    expect(answers.map(({ status }) => status).toSorted((a, b) => a - b)).toEqual([422, 422, 422, 422, 429]);
  });
});

describeOn(POSTGRES, "the import and export commands", (target) => {
  let database: TestDatabase;
  let cwd: string;
  beforeAll(async () => void ([database, cwd] = [await target.create(), scratchFolder()]));
  afterAll(() => database?.drop());
  const options = () => ({ cwd, env: { ...database.env, ADMIN_PASSWORD: PASSWORD } });
  const run = (...args: string[]) => haricot(args, options()).exit;

  test("a refused file is listed by line, with the flag that settles it", async () => {
    writeFileSync(join(cwd, "in.csv"), "Name;Model;Cost;Quantity;Note\nLamp;L;1,250;3;x\nDesk;D;7;4;y\n");
    const args = ["import", "items", "in.csv", "--columns", "Cost=price", "--columns", "Note="];
    expect(await run(...args)).toMatchObject({
      code: 1,
      stdout: "",
      stderr: expect.stringMatching(
        /Line 2, column "Cost", value "1,250": .* Set --decimal to .*Nothing was imported/s,
      ),
    });
    const { stdout, stderr } = await run(...args, "--decimal", "comma");
    expect([stdout, stderr.includes("Importing")]).toEqual(["Created 2 and updated 0 items.\n", false]);
  });

  test("export follows a filter and a sort, and leaves no file when it fails", async () => {
    await run(
      "export",
      "items",
      "-o",
      "out.jsonl",
      "--filter",
      '{"qty":{"gt":0}}',
      "--sort=-price",
      "--fields",
      "price",
    );
    expect(readFileSync(join(cwd, "out.jsonl"), "utf8")).toBe('{"price":"7.00"}\n{"price":"1.25"}\n');
    const { code, stderr } = await run("export", "items", "-o", "bad.csv", "--sort", "prize");
    expect([code, stderr, existsSync(join(cwd, "bad.csv"))]).toEqual([1, expect.stringContaining('"price"'), false]);
  });

  test("a skipped line is named, and an export can have labels and titles", async () => {
    writeFileSync(join(cwd, "odd.csv"), "Al~Above\nname~surname\nBo~Below\n");
    expect(await run("import", "persons", "odd.csv", "--separator", "~", "--header-row", "2")).toMatchObject({
      stdout: "Created 1 and updated 0 persons.\n",
      stderr: expect.stringMatching(/Warning: Line 1: .*looks like data.* set --header-row/),
    });
    writeFileSync(join(cwd, "owned.csv"), "name,model,price,qty,owner\nRug,R,1,2,Bo Below\n");
    await run("import", "items", "owned.csv");
    const style = ["--headings", "labels", "--relations", "titles"];
    const { stdout } = await run("export", "items", "--search", "Rug", "--fields", "qty,ownerId", ...style);
    expect(stdout).toBe("\uFEFFQuantity,Owner\r\n2,Bo Below\r\n");
  });

  test("a workbook comes from standard input, and a terminal gets a progress bar", async () => {
    const file = workbook({ Sheet: [["name", "surname"], ...Array(3).fill(["A", "B"])] });
    const terminal = "data:text/javascript,process.stderr.isTTY=true";
    const { child, exit } = launch(
      [process.execPath, "--import", terminal, HARICOT, "import", "persons", "-", "--dry-run"],
      options(),
    );
    child.stdin.end(file);
    expect(await exit).toMatchObject({
      stdout: "Would create 3 and update 0 persons. Nothing was written.\n",
      stderr: expect.stringMatching(/Checking .* of 3 rows/),
    });
  });
});
