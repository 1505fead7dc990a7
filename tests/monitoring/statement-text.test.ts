import { expect, test } from "@jest/globals";
import fc from "fast-check";
import { postgresLiteral } from "../../engine/db/drivers/data-api/statement.js";
import { summaryOf, withoutLiterals } from "../../engine/db/drivers/statement-text.js";

const awkward = fc.string({ unit: fc.constantFrom(..."ab1'\"`\\$-/*#\n é".split("")) });

test("no text gets out of its literal", () => {
  const holds = fc.property(awkward, (text) => {
    const mysql = `'${text.replace(/['\\]/g, "\\$&")}'`;
    expect(withoutLiterals(`select ${postgresLiteral(text)} from "t1"`, "postgres")).toBe('select ? from "t1"');
    expect(withoutLiterals(`select $x$${text} $x$, $1`, "postgres")).toBe("select ?, $1");
    expect(withoutLiterals(`select ${mysql} from \`t 1\``, "mysql")).toBe("select ? from `t 1`");
  });
  fc.assert(holds, { seed: 1, numRuns: 300 });
});

test.each([
  [
    "postgres",
    "select c0 /* it's 1 */ from t where a in (1, -2.5e+3) -- 'x\nlimit 3",
    "select c0 from t where a in (?, -?) limit ?",
  ],
  ["postgres", `select '${"secret ".repeat(5_000)}'`, "select ?"],
  ["mysql", `select "text", _utf8mb4 x'6162', 0xff # note`, "select ?, _utf8mb4 x?, ?"],
] as const)("literals and comments go: %#", (dialect, text, shown) =>
  expect(withoutLiterals(text, dialect)).toBe(shown),
);

test.each([
  ['select (select a from "tag") from "sales"."item" t0', "SELECT sales.item"],
  ['with old as (select a from "item" for update), w as (update "item" set a = $1) select a from w', "UPDATE item"],
  ["insert into `item` (a) values (?) on duplicate key update a = ?", "INSERT item"],
  ["select a from (select b from `item`) x for update", "SELECT item"],
  ["select ?", "SELECT"],
])("%s is %s", (text, summary) => expect(summaryOf(text)).toBe(summary));
