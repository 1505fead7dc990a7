import { cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "@jest/globals";
import { buildClientSchema, getIntrospectionQuery, parse, validate } from "graphql";
import * as engine from "haricot";
import { resourceOptionsOf } from "../../engine/model/declarations/registry.js";
import sample from "../../schema/index.js";
import { png } from "../files/samples.js";
import { haricot, launch, ROOT, signInTo } from "../host/process.js";
import { compilerErrors, userFolder } from "../support/compile.js";
import { cloneEmbeddedTemplate } from "../support/embedded-template.js";
import { blocksOf } from "./pages.js";

const SAMPLE = sample.model.resources.map((resource) => resource.class);
const TYPES = ["Hooks", "Route", "Rule", "UrlRule"];

/** A short example leaves out its imports from Haricot and the sample, and a field its class. */
function asModule(code: string): string {
  if (/^import .*"haricot/m.test(code)) return code;
  const lacks = (name: string) => new RegExp(`\\b${name}\\b`).test(code) && !code.includes(`class ${name} `);
  const names = [...Object.keys(engine).filter(lacks), ...TYPES.filter(lacks).map((name) => `type ${name}`)];
  const classes = SAMPLE.filter(({ name }) => lacks(name)).map(
    ({ name }) => `import { ${name} } from "./${name.replace(/\B[A-Z]/g, "-$&").toLowerCase()}.js";`,
  );
  const body = code.startsWith("@") && !/\bclass\b/.test(code) ? `export class Example { ${code} }` : code;
  return `import { ${names.join(", ")} } from "haricot"; ${classes.join(" ")} ${body}`;
}

describe("TypeScript examples", () => {
  const folder = userFolder();
  const examples = blocksOf("ts").map((block) => ({
    ...block,
    file: join(folder, "schema", `${block.place.replace(/\W/g, "-")}.ts`),
  }));
  cpSync(join(ROOT, "schema"), join(folder, "schema"), { recursive: true });
  cpSync(join(ROOT, "tests/docs/record-types.ts"), join(folder, "schema/record-types.ts"));
  cpSync(join(ROOT, "tests/docs/rule-types.ts"), join(folder, "schema/rule-types.ts"));
  cpSync(join(ROOT, "tests/actions/types.ts"), join(folder, "schema/action-types.ts"));
  cpSync(join(ROOT, "tests/bulk-actions/types.ts"), join(folder, "schema/bulk-action-types.ts"));
  cpSync(join(ROOT, "tests/docs/job-types.ts"), join(folder, "schema/job-types.ts"));
  cpSync(join(ROOT, "tests/totals/types.ts"), join(folder, "schema/total-types.ts"));
  cpSync(join(ROOT, "tests/routes/types.ts"), join(folder, "schema/route-types.ts"));
  cpSync(join(ROOT, "tests/reports/types.ts"), join(folder, "schema/group-types.ts"));
  cpSync(join(ROOT, "tests/trees/types.ts"), join(folder, "schema/tree-types.ts"));
  for (const { file, code } of examples) writeFileSync(file, asModule(code));

  beforeAll(async () => {
    for (const config of ["scripts/tsconfig.types.json", "scripts/tsconfig.panel-types.json"]) {
      const build = ["node_modules/typescript/bin/tsc", "-p", config, "--outDir", join(folder, "dist/types")];
      expect(await launch([process.execPath, ...build], { cwd: ROOT }).exit).toMatchObject({ code: 0 });
    }
    // With the manifest there, "haricot" is found through its exports.
    cpSync(join(ROOT, "package.json"), join(folder, "package.json"));
  }, 180_000);

  test("compile beside the sample, against the types that the package ships", async () => {
    expect(await compilerErrors(folder, "schema")).toBe("");
  });

  test("for the panel compile with the options that its page gives", async () => {
    const panel = join(folder, "panel");
    mkdirSync(panel);
    for (const { place, code } of blocksOf("tsx")) writeFileSync(join(panel, `${place.replace(/\W/g, "-")}.tsx`), code);
    const [{ code: config }] = blocksOf("json", ["docs/custom-pages.md"]);
    expect(await compilerErrors(panel, ".", JSON.parse(config))).toBe("");
  });

  test.each(examples)("$place runs, and what it declares passes the checks at start", async ({ file }) => {
    const exported = await import(file);
    // A script's default export is a function.
    if (typeof exported.default === "object") return expect(exported.default.model.resources).not.toEqual([]);
    const all = Object.values<any>(exported);
    const own = all.filter((one) => typeof one === "function" && resourceOptionsOf(one));
    // The copies, since those are what the example imports.
    const { default: copy } = await import(join(folder, "schema/index.ts"));
    const declared = {
      resources: [...copy.resources, ...own],
      roles: { ...copy.roles, CLERK: [] },
      accounts: copy.accounts,
      routes: all.filter((one) => one.handle),
      urlRules: exported.urlRules,
    };
    expect(() => engine.defineApp(declared)).not.toThrow();
  });
});

describe("on the sample, with the README's resource added as the README says", () => {
  const cwd = userFolder();
  let admin: Awaited<ReturnType<typeof signInTo>>;
  const password = () => readFileSync(join(cwd, ".haricot/password"), "utf8").trim();

  beforeAll(async () => {
    cpSync(join(ROOT, "schema"), join(cwd, "schema"), { recursive: true });
    const [{ code }] = blocksOf("ts", ["README.md"]);
    writeFileSync(join(cwd, "schema/supplier.ts"), code);
    const index = readFileSync(join(cwd, "schema/index.ts"), "utf8").replace("resources: [", "$&Supplier, ");
    writeFileSync(join(cwd, "schema/index.ts"), `import { Supplier } from "./supplier.js";\n${index}`);
    await cloneEmbeddedTemplate(join(cwd, ".haricot"));
    admin = await signInTo(haricot(["start"], { cwd, env: { PORT: "0" } }), password);
  }, 180_000);

  test("that resource is served", async () => {
    expect(await admin.send("POST", "/api/suppliers", { name: "Acme" })).toMatchObject({ status: 201 });
  });

  const commands = blocksOf("sh").filter(({ code }) => /curl .*localhost:4000/s.test(code));
  test.each(commands)("the curl commands of $place succeed", async ({ code }) => {
    const script = code
      .replaceAll("localhost:4000", new URL(admin.url).host)
      .replace('"password": "…"', `"password": "${password()}"`);
    const env = { TOKEN: admin.headers.authorization.slice("Bearer ".length) };
    const strict = 'set -eo pipefail; curl() { command curl --silent --fail-with-body "$@"; }';
    const { code: status, all } = await launch(["bash", "-c", `${strict}\n${script}`], { cwd, env }).exit;
    expect({ status, all }).toEqual({ status: 0, all: expect.not.stringContaining('"errors"') });
  });

  test.each(blocksOf("graphql"))("the GraphQL of $place is valid, and is answered", async ({ code }) => {
    const schema = buildClientSchema(
      (await admin.send("POST", "/graphql", { query: getIntrospectionQuery() })).body.data,
    );
    expect(validate(schema, parse(code))).toEqual([]);
    if (/^subscription/m.test(code)) return;
    expect((await admin.send("POST", "/graphql", { query: code })).body).toEqual({ data: expect.anything() });
  });

  test("the upload in docs/files.md gives a book its cover", async () => {
    const [{ code }] = blocksOf("js", ["docs/files.md"]);
    writeFileSync(join(cwd, "upload.mjs"), `export default async ({ api, file, server }) => { ${code} }`);
    const api = async (method: string, path: string, body: object) => (await admin.send(method, path, body)).body;
    const { default: upload } = await import(join(cwd, "upload.mjs"));
    await upload({ api, file: new File([png()], "cover.png"), server: admin.url });
    const cover = await fetch(admin.url + (await admin.get("/api/books/1")).body.previewImage);
    expect(Buffer.from(await cover.arrayBuffer()).equals(png())).toBe(true);
  });
});

test.each(blocksOf("json"))("the JSON of $place parses", ({ code }) => {
  expect(() => JSON.parse(code)).not.toThrow();
});
