import { isDeepStrictEqual } from "node:util";
import type { Executor, Row } from "../../database.js";
import { empty, join, joinText, raw, type Sql, sql, sqlText } from "../../sql.js";
import type { ColumnPair, TablePair } from "./pairs.js";
import { type Planning, touching } from "./plan.js";

const ROWS_PER_STATEMENT = 100;

async function fillEachRow(db: Executor, table: TablePair, column: ColumnPair, make: () => string): Promise<void> {
  const { dialect } = db;
  const keys = table.spec.primaryKey.flatMap(
    (name) => table.columns.find(({ spec }) => spec.name === name)?.spec ?? [],
  );
  const [first] = keys;
  if (!first) return;
  const [from, target] = [raw(dialect.table(table.spec)), raw(dialect.quote(column.spec.name))];
  const list = joinText(
    keys.map(({ name, type }, at) => sqlText`${dialect.readExactly(dialect.quote(name), type)} as c${at}`),
  );
  const order = raw(
    sqlText`order by ${joinText(keys.map(({ name }) => dialect.quote(name)))} limit ${ROWS_PER_STATEMENT}`,
  );
  const isRow = (row: Row): Sql =>
    join(
      keys.map(({ name, type }, at) => sql`${raw(dialect.quote(name))} = ${dialect.bind(row[at] ?? null, type)}`),
      " and ",
    );
  for (let last: Row | undefined; ;) {
    // Rows that share the key's first column can be on both sides of a statement's end.
    const after =
      last &&
      sql`and ${raw(dialect.quote(first.name))} >${raw(keys.length > 1 ? "=" : "")} ${dialect.bind(last[0] ?? null, first.type)}`;
    const rows: readonly Row[] = await db.query(
      sql`select ${raw(list)} from ${from} where ${target} is null ${after ?? empty} ${order}`,
    );
    if (rows.length === 0 || isDeepStrictEqual(rows.at(-1), last)) return;
    const cases = rows.map((row) => sql`when ${isRow(row)} then ${dialect.bind(make(), column.spec.type)}`);
    await db.execute(
      sql`update ${from} set ${target} = case ${join(cases, " ")} else ${target} end
        where ${target} is null and (${join(rows.map(isRow), " or ")})`,
    );
    last = rows.at(-1);
  }
}

export function canFill({ spec }: ColumnPair): boolean {
  return spec.default !== undefined || spec.fill !== undefined;
}

/** Gives a value to the rows that hold null. Stopped halfway, it goes on from there. */
export function planFill({ plan, ddl, quote, quoteTable }: Planning, table: TablePair, column: ColumnPair): void {
  const { name, fill, default: constant } = column.spec;
  const options = { touches: touching(table.live, "share"), afterData: true };
  if (typeof fill === "function") {
    const run = (db: Executor): Promise<void> => fillEachRow(db, table, column, fill);
    plan.add("column", `Fill ${column.path}, calling its default once for each row`, [], { run, ...options });
    return;
  }
  const value = constant === undefined ? ddl.now : ddl.literal(constant, column.storage);
  const update = `update ${quoteTable(table.spec)} set ${quote(name)} = ${value} where ${quote(name)} is null`;
  plan.add("column", `Fill ${column.path}`, [update], options);
}
