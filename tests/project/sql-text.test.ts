import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../host/process.js";
import { compilerErrors, userFolder } from "../support/compile.js";

const SETTING = [
  `import { join, joinText, raw, sql, sqlText } from "${ROOT}/engine/db/sql.js";`,
  `import { selectTexts } from "${ROOT}/engine/db/catalog/select-texts.js";`,
  `import { ownTable, selectList, TEXT } from "${ROOT}/engine/db/own-values.js";`,
  `declare const db: import("${ROOT}/engine/db/database.js").Executor;`,
  `declare const builder: import("${ROOT}/engine/records/sql/builder.js").SqlBuilder;`,
  `declare const resource: import("${ROOT}/engine/model/model.js").ResourceModel;`,
  `declare const spec: import("${ROOT}/engine/db/tables.js").TableSpec;`,
  'declare const input: string, count: number, sign: "<" | ">", partly: "id" | `c${string}`, whatever: unknown;',
  "const { dialect } = db;",
];

const ALLOWED = [
  'raw("null")',
  "raw(count)",
  "raw(sign)",
  "raw(dialect.quote(input))",
  "raw(sqlText`${builder.alias()}.${dialect.quote(input)} ${sign} ${count}`)",
  'raw(joinText([builder.alias(), dialect.table(resource.table)], " "))',
  "sql`name = ${input}`",
  'selectList(db, ["id", dialect.quote(input)])',
  'selectTexts(db, { id: "id" }, sql`from item where name = ${input}`)',
];

const REFUSED = [
  "raw(input)",
  "raw(partly)",
  "raw(`order by ${input}`)",
  "raw(`order by ${input}` as const)",
  "raw(dialect.quote(input) + input)",
  'raw(dialect.quote(input).replace("a", input))',
  'raw(count > 0 ? "id" : input)',
  "raw(input as Lowercase<string>)",
  "sqlText`order by ${input}`",
  "sqlText`order by ${`t0.${input}`}`",
  "sqlText`${count} ${partly}`",
  "sqlText`${[input]}`",
  "sqlText`${whatever}`",
  "sqlText`${sql`name = ${input}`}`",
  "sqlText([input])",
  "joinText([input])",
  "joinText([], input)",
  "join([], input)",
  "dialect.read(input, TEXT)",
  'dialect.among(input, ["a"], TEXT)',
  "builder.id(resource, input)",
  'selectList(db, ["id", input])',
  "selectTexts(db, { id: input })",
  'selectTexts(db, { id: "id" }, input)',
  "ownTable(spec)",
  "dialect.table(input)",
  "dialect.table(resource)",
];

test("text that is not the source's own, a number or a quoted name does not compile as SQL", async () => {
  const folder = userFolder();
  const lines = [...SETTING, ...ALLOWED, ...REFUSED];
  writeFileSync(join(folder, "cases.ts"), lines.join(";\n"));
  const config = { extends: join(ROOT, "tsconfig.json"), compilerOptions: { rootDir: "/" } };
  const errors = (await compilerErrors(folder, "cases.ts", config)).split("\n").filter((line) => /^\S/.test(line));
  const failing = errors.map((error) => lines[Number(/^cases\.ts\((\d+)/.exec(error)?.[1]) - 1] ?? error);
  expect([...new Set(failing)]).toEqual(REFUSED);
}, 60_000);
