// What a field must know of all of a column's values, so that it neither misreads nor refuses one of them.
import { createHash } from "node:crypto";
import type { LiveColumn, LiveTable } from "../../engine/db/catalog/catalog.js";
import { DatabaseError } from "../../engine/db/database-error.js";
import type { Executor } from "../../engine/db/database.js";
import type { Dialect } from "../../engine/db/dialects/dialect.js";
import { TEXT } from "../../engine/db/own-values.js";
import { join, raw, type Sql, sql, sqlText } from "../../engine/db/sql.js";
import { readChoices } from "./choices.js";
import { readFillingTriggers } from "./triggers.js";

interface Measures {
  /** In characters, or in bytes. */
  readonly longest?: number;
  readonly shortest?: number;
  /** 1 where some value has a line break. */
  readonly lines?: number;
  /** 1 where some value is not what its type usually holds: a 2 in a boolean, 25 hours in a time. */
  readonly unusual?: number;
  /** The digits after the point in an amount of money. */
  readonly scale?: number;
}

export interface Traits extends Measures {
  /** All that a check allows. */
  readonly choices?: readonly string[];
  /** The trigger that seems to set it in a new row. */
  readonly trigger?: string;
}

/** Of a table that is too large to read in the time that a statement has. */
const FIRST_ROWS = 100_000;
/** PostgreSQL allows 1,664. */
const MOST_SELECTED = 1_500;

const some = (condition: Sql): Sql => sql`max(case when ${condition} then 1 else 0 end)`;

function textMeasures(dialect: Dialect, text: Sql, choices: readonly string[] = []): Record<string, Sql> {
  const holds = (part: string): Sql => sql`position(${dialect.bind(part, TEXT)} in ${text}) > 0`;
  // By their hashes, since the column's collation may ignore letter case.
  const hashes = choices.map((choice) => sql`${createHash("md5").update(choice).digest("hex")}`);
  return {
    longest: sql`max(char_length(${text}))`,
    shortest: sql`min(char_length(${text}))`,
    lines: some(sql`${holds("\n")} or ${holds("\r")}`),
    ...(hashes.length > 0 && { unusual: some(sql`md5(${text}) not in (${join(hashes)})`) }),
  };
}

function measuresOf(
  dialect: Dialect,
  { name, type, sqlType }: LiveColumn,
  choices?: readonly string[],
): Record<string, Sql> {
  const column = raw(dialect.quote(name));
  const scale = sql`scale(cast(cast(0 as money) as numeric))`;
  if (type.kind === "varchar" || type.kind === "text" || sqlType === "char(36)")
    return textMeasures(dialect, raw(dialect.read(dialect.quote(name), TEXT)), choices);
  if (sqlType === "bytea") return { longest: sql`max(octet_length(${column}))` };
  if (type.kind === "money") return { scale };
  if (type.kind === "time")
    return type.zoned ? {} : { unusual: some(sql`${column} not between time '00:00:00' and time '24:00:00'`) };
  if (type.kind === "boolean" && sqlType.startsWith("tinyint")) return { unusual: some(sql`${column} not in (0, 1)`) };
  if (type.kind === "integer" && type.max >= 2n ** 63n) return { unusual: some(sql`${column} > 9223372036854775807`) };
  if (type.kind !== "array") return {};
  const unusual = some(sql`array_ndims(${column}) > 1 or array_lower(${column}, 1) <> 1`);
  return type.element.kind === "money" ? { unusual, scale } : { unusual };
}

async function measure(
  db: Executor,
  table: LiveTable,
  aggregates: readonly Sql[],
): Promise<readonly (string | null)[]> {
  const list = join(aggregates.map((one, at) => sql`concat(${one}) as ${raw(sqlText`c${at}`)}`));
  const whole = db.dialect.table(table);
  // With the count it gives a row, whatever else is selected.
  const select = (from: Sql): ReturnType<Executor["query"]> =>
    db.query(sql`select ${list}, concat(count(*)) as n from ${from}`);
  const [row = []] = await select(raw(whole)).catch((error: unknown) => {
    if (!(error instanceof DatabaseError) || error.kind !== "timeout") throw error;
    return select(raw(sqlText`(select * from ${whole} limit ${FIRST_ROWS}) as first_rows`));
  });
  return row;
}

/** By column name. It reads the table once. */
export async function readTraits(db: Executor, table: LiveTable): Promise<Map<string, Traits>> {
  const [choices, triggers] = [await readChoices(db, table), await readFillingTriggers(db, table)];
  const traits = new Map<string, Traits>(
    table.columns.map(({ name }) => [name, { choices: choices.get(name), trigger: triggers.get(name) }]),
  );
  const wanted = table.columns.flatMap((column) =>
    Object.entries(measuresOf(db.dialect, column, choices.get(column.name))).map(([trait, aggregate]) => ({
      column,
      trait,
      aggregate,
    })),
  );
  while (wanted.length > 0) {
    const chunk = wanted.splice(0, MOST_SELECTED);
    const row = await measure(
      db,
      table,
      chunk.map(({ aggregate }) => aggregate),
    );
    for (const [at, { column, trait }] of chunk.entries()) {
      if (row[at]) traits.set(column.name, { ...traits.get(column.name), [trait]: Number(row[at]) });
    }
  }
  return traits;
}
