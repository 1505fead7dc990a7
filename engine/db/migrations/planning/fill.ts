import type { Executor } from "../../database.js";
import { join, raw, sql } from "../../sql.js";
import type { ColumnPair, TablePair } from "./pairs.js";
import { type Planning, touching } from "./plan.js";

const ROWS_PER_STATEMENT = 100;

async function fillEachRow(db: Executor, table: TablePair, column: ColumnPair, make: () => string): Promise<void> {
  const { dialect } = db;
  const key = table.columns.find(({ spec }) => spec.name === table.spec.primaryKey[0])?.spec;
  if (!key) return;
  const [from, id, target] = [dialect.table(table.spec), dialect.quote(key.name), dialect.quote(column.spec.name)];
  for (let after = raw(""); ;) {
    const rows = await db.query(
      sql`select ${raw(dialect.read(id, key.type))} as row_key from ${raw(from)} where ${raw(target)} is null ${after}
        order by ${raw(id)} limit ${raw(ROWS_PER_STATEMENT)}`,
    );
    const ids = rows.map(([value]) => value ?? "");
    if (ids.length === 0) return;
    const cases = ids.map(
      (value) => sql`when ${raw(id)} = ${dialect.bind(value, key.type)} then ${dialect.bind(make(), column.spec.type)}`,
    );
    await db.execute(
      sql`update ${raw(from)} set ${raw(target)} = case ${join(cases, " ")} else ${raw(target)} end
        where ${raw(target)} is null and ${dialect.among(id, ids, key.type)}`,
    );
    after = sql`and ${raw(id)} > ${dialect.bind(ids.at(-1) ?? null, key.type)}`;
  }
}

export function canFill({ spec }: ColumnPair): boolean {
  return spec.default !== undefined || spec.fill !== undefined;
}

/** Gives a value to the rows that hold null. Stopped halfway, it goes on from there. */
export function planFill({ plan, ddl, quote, quoteTable }: Planning, table: TablePair, column: ColumnPair): void {
  const { name, fill, default: constant } = column.spec;
  const touches = touching(table.live, "share");
  if (typeof fill === "function") {
    const run = (db: Executor): Promise<void> => fillEachRow(db, table, column, fill);
    plan.add("column", `Fill ${column.path}, calling its default once for each row`, [], { run, touches });
    return;
  }
  const value = constant === undefined ? ddl.now : ddl.literal(constant, column.storage);
  const update = `update ${quoteTable(table.spec)} set ${quote(name)} = ${value} where ${quote(name)} is null`;
  plan.add("column", `Fill ${column.path}`, [update], { touches });
}
