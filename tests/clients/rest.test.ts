import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "@jest/globals";
import { createConfig, lintFromString } from "@redocly/openapi-core";
import { anyone, defineApp, Id, Resource, type Route, Text } from "haricot";
import { FEATURES } from "../../engine/features.js";
import { openApiDocument } from "../../engine/rest/openapi/document.js";
import { png } from "../files/samples.js";
import { launch, ROOT } from "../host/process.js";
import { PASSWORD } from "../support/api.js";
import { compilerErrors, userFolder } from "../support/compile.js";
import { describeOn, TARGETS } from "../support/databases.js";
import { useServer, wideApp } from "./app.js";
import { answerChecker } from "./openapi.js";

const HERE = join(ROOT, "tests/clients");

/** The linter's errors and warnings. As a library it sends nothing anywhere. */
async function lint(source: string): Promise<string[]> {
  const config = await createConfig({
    extends: ["recommended"],
    // The licence of an application's API is not Haricot's to state.
    rules: { "info-license": "off", "info-license-strict": "off" },
  });
  const problems = await lintFromString({ source, config });
  return problems.map(({ ruleId, message, location }) => `${ruleId} at ${location[0].pointer}: ${message}`);
}

describeOn(
  TARGETS.filter(({ name }) => name === "postgres"),
  "REST, to outside tools",
  (target) => {
    const server = useServer(target, wideApp);
    const address = () => `${server.url}/api/openapi.json`;

    test("Redocly's linter finds nothing in the document, and would find a fault", async () => {
      const source = await (await fetch(address())).text();
      expect(await lint(source)).toEqual([]);
      expect(await lint(source.replace('"operationId":"logout"', '"operationId":"login"'))).toHaveLength(1);
    });

    test("a client from openapi-typescript compiles, and a wrong call does not", async () => {
      const folder = userFolder();
      const types = await launch([process.execPath, join(HERE, "openapi-typescript.js"), address()], { cwd: folder })
        .exit;
      expect([types.code, types.stderr]).toEqual([0, ""]);
      writeFileSync(join(folder, "api.ts"), types.stdout);
      cpSync(join(HERE, "programs/rest.ts"), join(folder, "program.ts"));
      writeFileSync(
        join(folder, "wrong.ts"),
        `import type { components } from "./api.js";
      export const item: components["schemas"]["ItemUpdate"] = { price: 19.9 };`,
      );
      expect(await compilerErrors(folder)).toMatch(/^wrong\.ts\(2,\d+\): error TS2322[^\n]*\n$/);
    });

    test("that client runs on openapi-fetch, and every answer is as the document says", async () => {
      const check = answerChecker(await (await fetch(address())).json());
      const faults: string[] = [];
      async function onResponse({ request, response }: { request: Request; response: Response }) {
        const { operation, fault } = check(request.method, response, await response.clone().text());
        if (fault || !operation) faults.push(`${request.method} ${request.url}: ${fault ?? "Not in the document."}`);
      }
      // By a computed path, since the program has its types only beside the generated ones.
      const { run } = await import(join(HERE, "programs/rest.ts"));
      expect(await run(server.url, PASSWORD, { onResponse }, png())).toEqual({
        children: ["Lamp"],
        unchanged: 304,
        page: [2, "Loom", "King"],
        sum: 10,
        total: "39.80",
        shelf: true,
        restored: [true, "1.5000", null],
        changes: [["create", "Ada"]],
        coverBytes: png().length,
        imported: { created: 1, updated: 0 },
        refusedLines: [[2, "price"]],
        exported: expect.stringContaining("Peas,4.50"),
        job: "done",
        fieldOfMeta: "name",
        current: 7,
        refusals: [
          "BAD_REQUEST",
          "UNAUTHENTICATED",
          "FORBIDDEN",
          "NOT_FOUND",
          "CONFLICT",
          "STALE",
          "TOO_LARGE",
          "UNSUPPORTED_MEDIA_TYPE",
          "VALIDATION_FAILED",
        ],
      });
      expect(faults).toEqual([]);
    });

    test("an answer that differs from the document is noticed", async () => {
      const check = answerChecker(await (await fetch(address())).json());
      const response = await fetch(`${server.url}/api/books`);
      const faultWith = (book: object) => check("GET", response, JSON.stringify({ data: [book], next: null })).fault;
      expect(faultWith({ id: 1, price: "9.00" })).toBeUndefined();
      expect(faultWith({ id: 1, price: 9 })).toContain("must be string");
      expect(faultWith({ id: 1, cost: "9.00" })).toContain("must NOT have additional properties");
    });
  },
);

test("the document stays sound with views, no accounts, and routes whose names or paths meet a resource's", async () => {
  @Resource({ access: { read: anyone, write: anyone } })
  class Tag {
    @Id({ type: "text" }) id!: string;
    @Text({ pattern: /^\p{L}+$/u }) name!: string;
  }
  @Resource({ view: true, access: { read: anyone } })
  class Total {
    @Id() id!: number;
  }
  const route = (method: Route["method"], path: string): Route => ({ method, path, access: anyone, handle: () => 1 });
  const routes = [
    route("GET", "/tag"),
    route("GET", "/tags/:name"),
    route("POST", "/tags/:key"),
    route("GET", "/a-b"),
    route("GET", "/a/b"),
  ];
  const document: any = await openApiDocument(defineApp({ resources: [Tag, Total], routes }), FEATURES);
  expect(await lint(JSON.stringify(document))).toEqual([]);
  expect(document.paths["/tags/{id}"].post.tags).toEqual(["Custom routes"]);
});
