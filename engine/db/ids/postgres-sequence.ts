import type { TableRef } from "../../model/table-ref.js";
import { selectTexts } from "../catalog/select-texts.js";
import type { Executor } from "../database.js";
import type { Dialect } from "../dialects/dialect.js";
import { bindNumber, selectList } from "../own-values.js";
import { raw, type Sql, sql, sqlText, unchecked } from "../sql.js";
import type { Generator } from "./generator.js";

/** `setval` could undo a draw that comes at the same moment, so this many steps are taken by drawing. */
const MOST_DRAWS = 10_000n;

const SEQUENCE = {
  name: "cast(seqrelid as regclass)",
  step: "seqincrement",
  max: "seqmax",
  start: "seqstart",
  mayRead: "has_sequence_privilege(seqrelid, 'select')",
  last: "case when has_sequence_privilege(seqrelid, 'usage') then pg_sequence_last_value(seqrelid) end",
} as const;
const POSITION = { value: "last_value", isUsed: "is_called" } as const;

const stepsTo = (from: bigint, to: bigint, step: bigint): bigint => (to - from + step - 1n) / step;

/** The name of the sequence that fills a column. An old table's default may draw from one that the column does not own. */
export function sequenceOfColumn(dialect: Dialect, table: TableRef, column: string): Sql {
  return sql`coalesce(pg_get_serial_sequence(${dialect.table(table)}, ${column}), (
    select substring(pg_get_expr(d.adbin, d.adrelid) from 'nextval[(]''(.+)''')
    from pg_attrdef d join pg_attribute a on a.attrelid = d.adrelid and a.attnum = d.adnum
    where d.adrelid = to_regclass(${dialect.table(table)}) and cast(a.attname as text) = ${column}))`;
}

/** `name` gives the sequence's name, quoted. */
export function postgresSequence(name: Sql): Generator {
  const sequence = sql`to_regclass(cast(${name} as text))`;
  const draws = (count: number | bigint): Sql =>
    sql`(select nextval(${sequence}) as id from generate_series(1, ${raw(sqlText`${count}`)})) drawn`;

  async function read(db: Executor): Promise<{ next: bigint; step: bigint; max: bigint } | undefined> {
    const [row] = await selectTexts(db, SEQUENCE, sql`from pg_sequence where seqrelid = ${sequence}`);
    if (!row) return undefined;
    // Only the sequence itself knows where `restart with` has put it.
    const [position = { value: row.last ?? row.start, isUsed: String(row.last !== null) }] =
      row.mayRead === "true" ? await selectTexts(db, POSITION, sqlText`from ${unchecked(row.name ?? "")}`) : [];
    const step = BigInt(row.step ?? 1);
    const next = BigInt(position.value ?? 0) + (position.isUsed === "true" ? step : 0n);
    return { next, step, max: BigInt(row.max ?? 0) };
  }

  return {
    async peek(db) {
      const state = await read(db);
      return state && { next: state.next, hasBlocks: state.step > 1n };
    },
    async draw(db, count) {
      const { rows } = await db.execute(sql`select cast(id as text) as c0 from ${draws(count)}`);
      return rows.flatMap(([text]) => (text ? BigInt(text) : []));
    },
    async reserve(db, first, last) {
      const state = await read(db);
      if (!state || state.step < 1n || last > state.max) return true;
      const { next, step } = state;
      if (next > last) return false;
      const steps = stepsTo(next, last, step) + 1n;
      const count = steps < MOST_DRAWS ? steps : MOST_DRAWS;
      const { rows } = await db.execute(sql`select ${selectList(db, ["min(id)", "max(id)"])} from ${draws(count)}`);
      const [lowest, highest] = [BigInt(rows[0]?.[0] ?? 0), BigInt(rows[0]?.[1] ?? 0)];
      if (highest < last) {
        const end = bindNumber(db, highest + stepsTo(highest, last, step) * step);
        await db.execute(sql`select cast(setval(${sequence}, ${end}) as text) as c0`);
      }
      return lowest <= first && highest - lowest === (count - 1n) * step;
    },
  };
}
