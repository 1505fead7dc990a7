import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { expect, test } from "@jest/globals";
import { importFaults } from "../../scripts/check-imports.js";
import { scratchFolder } from "../host/process.js";

const FORMS = {
  value: (path: string) => `import { a } from "${path}";`,
  type: (path: string) => `import type { A } from "${path}";`,
  late: (path: string) => `const a = await import("${path}");`,
  export: (path: string) => `export { a } from "${path}";`,
  bare: (path: string) => `import "${path}";`,
};
type Import = [from: string, to: string, form?: keyof typeof FORMS];

/** Checks a tree that has these imports and no others. */
function faultsOf(...imports: Import[]): string[] {
  const root = scratchFolder();
  for (const folder of ["engine", "schema", "functions", "cli", "infra", "admin"]) mkdirSync(join(root, folder));
  const append = (name: string, text: string) => {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, `${name}.ts`), text, { flag: "a" });
  };
  for (const [from, to, form = "value"] of imports) {
    append(from, `${FORMS[form](`./${relative(dirname(from), to)}.js`)}\n`);
    append(to, "");
  }
  return importFaults(root);
}

test("imports within a part, downwards, and of a feature's public file pass", () => {
  expect(
    faultsOf(
      ["engine/records/list", "engine/records/plan/access"],
      ["engine/app", "engine/app/route"],
      ["engine/records/list", "engine/db/sql"],
      ["engine/files/feature", "engine/rest/query"],
      ["engine/live/feature", "engine/auth/public"],
      ["engine/features", "engine/live/feature"],
      ["functions/rest", "schema/index"],
      ["cli/main", "engine/db/sql"],
      ["admin/list", "engine/model/limits"],
      ["admin/list", "engine/records/list", "type"],
    ),
  ).toEqual([]);
});

test.each<[string, ...Import]>([
  ["higher layer", "engine/db/sql", "engine/records/list", "value"],
  ["higher layer", "engine/model/model", "engine/records/client", "type"],
  ["higher layer", "engine/rest/router", "engine/files/feature", "late"],
  ["higher layer", "engine/graphql/schema", "engine/auth/public", "type"],
  ["higher layer", "engine/rest/router", "engine/features", "value"],
  ["higher layer", "engine/live/hub", "engine/runtime", "type"],
  ["higher layer", "engine/index", "schema/item", "export"],
  ["higher layer", "infra/stack", "cli/main", "bare"],
  ["do not know each other", "engine/graphql/schema", "engine/rest/query", "type"],
  ["do not know each other", "engine/storage/bucket", "engine/db/public", "value"],
  ["only another's public.ts", "engine/live/hub", "engine/auth/sessions", "type"],
  ["engine/unlisted is in no layer", "engine/unlisted/feature", "engine/db/sql", "value"],
  ["engine/unlisted is in no layer", "engine/features", "engine/unlisted/feature", "value"],
  ['from "haricot" alone', "schema/item", "engine/db/sql", "value"],
  ["the panel shares only", "admin/list", "engine/db/sql", "value"],
])("%s: %s may not import %s (%s)", (fault, ...wrong) => {
  expect(faultsOf(wrong)).toEqual([expect.stringContaining(fault)]);
});

test("features may not import each other in a circle, even through public files", () => {
  const faults = faultsOf(
    ["engine/live/hub", "engine/auth/public"],
    ["engine/auth/sessions", "engine/files/public", "type"],
    ["engine/files/serve", "engine/live/public"],
    ["engine/exchange/feature", "engine/files/public"],
  );
  expect(faults.map((fault) => fault.split(" ")[0]).toSorted()).toEqual([
    "engine/auth/sessions",
    "engine/files/serve",
    "engine/live/hub",
  ]);
  expect(faults).toEqual(Array(3).fill(expect.stringContaining("closes a cycle")));
});
