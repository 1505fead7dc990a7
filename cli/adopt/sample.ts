// A column's type does not say everything: `text` may hold names or essays. Its values do.
import type { LiveColumn, LiveTable } from "../../engine/db/catalog/catalog.js";
import { selectTexts } from "../../engine/db/catalog/select-texts.js";
import type { Executor } from "../../engine/db/database.js";
import { sqlText } from "../../engine/db/sql.js";
import { readTraits, type Traits } from "./traits.js";

const ROWS = 500;
/** Values are cut here, so one of this length may be longer. */
export const SAMPLE_LENGTH = 256;

export interface Sample {
  /** The values in the first rows. */
  (column: LiveColumn): readonly (string | null)[];
  /** What holds for every row. */
  readonly traitsOf: (column: LiveColumn) => Traits;
}

function isTelling({ type }: LiveColumn, { view }: LiveTable): boolean {
  if (type.kind === "decimal") return view;
  return ["varchar", "text", "uuid"].includes(type.kind) || (view && type.kind === "integer");
}

/** Throws a DatabaseError if the table cannot be read. */
export async function readSample(db: Executor, table: LiveTable): Promise<Sample> {
  const { dialect } = db;
  const columns = table.columns.filter((column) => isTelling(column, table));
  const values = columns.map(({ name }) => {
    return sqlText`left(${dialect.read(dialect.quote(name), { kind: "text" })}, ${SAMPLE_LENGTH})`;
  });
  const expressions = Object.fromEntries([...values, sqlText`1`].entries());
  const rows = await selectTexts(db, expressions, sqlText`from ${dialect.table(table)} limit ${ROWS}`);
  const traits = await readTraits(db, table);
  const valuesOf = (column: LiveColumn): (string | null)[] =>
    columns.includes(column) ? rows.map((row) => row[columns.indexOf(column)] ?? null) : [];
  return Object.assign(valuesOf, { traitsOf: ({ name }: LiveColumn) => traits.get(name) ?? {} });
}
