import { once } from "node:events";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { Writable } from "node:stream";
import { expect, test } from "@jest/globals";
import { LineWriter } from "../../cli/line-writer.js";
import { LIMITS } from "../../engine/model/limits.js";
import { bundleFunction } from "../../infra/bundle/bundle-function.js";
import { startFunction } from "../deploy/support/lambda.js";
import { folderWith, NO_AWS } from "../deploy/support/packaging.js";
import { HTTP_API } from "../host/events.js";
import { HARICOT, launch, ROOT } from "../host/process.js";
import { describeOnInRelease, targetsNamed } from "../support/databases.js";

test("lines share a write, are dropped while nothing reads them, and the gap is told", () => {
  const written: string[] = [];
  let resume: (() => void) | undefined;
  const output = new Writable({ write: (bytes, _, done) => (written.push(String(bytes)), (resume = done)) });
  const writer = new LineWriter(output, 60_000, (lines) => `${lines} dropped\n`);
  writer.write("a\n");
  writer.write("b\n");
  writer.flush();
  writer.write("x".repeat(LIMITS.unreadLogBytes));
  for (const line of ["c\n", "d\n"]) writer.write(line);
  writer.flush();
  resume!();
  resume!();
  writer.write("e\n");
  writer.flush();
  expect([written[0], written.slice(2)]).toEqual(["a\nb\n", ["2 dropped\ne\n"]]);
});

const SDK = `import { trace } from "@opentelemetry/api";
import { BasicTracerProvider, BatchSpanProcessor } from "@opentelemetry/sdk-trace-base";
const exporter = { export: (spans, done) => (spans.forEach(({ name }) => console.log("span", name)), done({ code: 0 })), shutdown: async () => {} };
trace.setGlobalTracerProvider(new BasicTracerProvider({ spanProcessors: [new BatchSpanProcessor(exporter)] }));`;

function project(first = "") {
  const folder = folderWith({
    "sdk.mjs": SDK,
    "schema/index.ts": `${first}
      import { anyone, defineApp, Id, Resource } from "haricot";
      import { createRequire } from "node:module";
      @Resource({ access: { read: anyone } }) class Note { @Id() id!: number; }
      const loaded = () => Object.keys(createRequire(import.meta.url).cache).filter((path) => /opentelemetry/.test(path));
      const routes = Object.entries({ loaded, boom() { throw new Error("x".repeat(20_000)); } })
        .map(([name, handle]) => ({ method: "GET", path: "/" + name, access: anyone, handle }));
      export default defineApp({ resources: [Note], routes });`,
    "functions/rest.ts": `import { restFunction } from "haricot/lambda";
      import app from "../schema/index.js";
      export const handler = restFunction(app);`,
  });
  symlinkSync(join(ROOT, "node_modules"), join(folder, "node_modules"));
  return folder;
}

describeOnInRelease(targetsNamed("postgres"), "a real process", (target) => {
  async function withServer(
    cwd: string,
    flags: string[],
    work: (server: any, url: string, env: any) => Promise<void>,
    own = {},
  ) {
    const database = await target.create();
    const server = launch([process.execPath, ...flags, HARICOT, "start"], {
      cwd,
      env: { PORT: "0", ...database.env, ...own },
    });
    try {
      await work(server, (await server.printed(/REST +(\S+)/))[1], database.env);
    } finally {
      server.child.kill("SIGKILL");
      await database.drop();
    }
  }

  test("writes JSON to a pipe, and loads nothing of OpenTelemetry", () =>
    withServer(project(), [], async (server, url) => {
      const response = await fetch(`${url}/loaded`);
      expect(await response.json()).toEqual([]);
      const [line] = await server.printed(/^\{.*\}$/m);
      expect(JSON.parse(line)).toMatchObject({ message: "request", id: response.headers.get("x-request-id") });
    }));

  test.each([
    [{}, /^Error: A request failed\. id=".+" method="GET" path="\/api\/boom"\n {2}\| Error: x/m],
    [{ LOG_FORMAT: "json" }, /^(?![^]*A request failed)/],
  ])("writes a fault as JSON, and as text unless told not to: %j", (env, onStderr) =>
    withServer(
      project(),
      [],
      async (server, url) => {
        await (await fetch(`${url}/boom`)).text();
        server.child.kill();
        const { stdout, stderr } = await server.exit;
        expect(stdout).toMatch(/"level":"error".*"path":"\/api\/boom".*\n.*"status":500.*\nStopped/);
        expect(stderr).toMatch(onStderr);
      },
      env,
    ),
  );

  test("writes text to a terminal, without the panel's files and health checks", () => {
    const terminal = "data:text/javascript,process.stdout.isTTY=true";
    return withServer(project(), ["--import", terminal], async (server, url) => {
      for (const path of ["/health", "/../admin", "/notes"]) await (await fetch(url + path)).text();
      expect((await server.printed(/^\d{3} .*/m))[0]).toMatch(/^200 GET \/api\/notes {2}[\d.]+ ms, 1 sql/);
    });
  });

  test.each(["pause", "destroy"])("serves on and stops when its readers %s", (how) =>
    withServer(project(), [], async ({ child }, url) => {
      for (const stream of [child.stdout, child.stderr]) stream[how]();
      for (let n = 0; n < 500; n++) {
        const response = await fetch(n % 10 === 0 ? `${url}/boom` : `${url}/${"x".repeat(900)}`);
        expect([response.status, await response.text()]).toEqual([n % 10 === 0 ? 500 : 404, expect.any(String)]);
      }
      child.kill();
      expect(await once(child, "exit")).toEqual([0, null]);
    }),
  );

  test.each([
    ["--import", "", ["--import", "./sdk.mjs"]],
    ["the application", 'import "../sdk.mjs";', []],
  ])("has spans when %s registers the SDK, also in a bundle", (_, first, flags) => {
    const folder = project(first);
    return withServer(folder, flags, async (server, url, env) => {
      await (await fetch(`${url}/notes`)).text();
      server.child.kill();
      expect((await server.exit).stdout).toContain("span SELECT note\nspan GET /api/notes\n");

      const { files } = await bundleFunction({
        folder,
        entry: "functions/rest",
        leftOut: [],
        withGraphql: false,
        isOwn: true,
      });
      // As a layer does, with a copy of the API that is not the bundle's.
      const layer = first ? {} : { NODE_OPTIONS: `--import ${join(folder, "sdk.mjs")}` };
      const properties = { Handler: "functions/rest.handler", FunctionName: "rest", Timeout: 60 };
      const running = startFunction(folderWith(files), properties, { ...NO_AWS, ...env, ...layer });
      try {
        await running.invoke(HTTP_API.event({ url: "/api/notes" }));
      } finally {
        await running.stop();
      }
      expect(running.log()).toMatch(/span SELECT note\n[^]*span GET \/api\/notes\n/);
    });
  });
});
