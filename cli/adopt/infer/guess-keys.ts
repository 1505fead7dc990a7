// The foreign keys that a database seems to have, but does not declare.
import type { LiveColumn, LiveForeignKey, LiveTable } from "../../../engine/db/catalog/catalog.js";
import { selectTexts } from "../../../engine/db/catalog/select-texts.js";
import type { Executor } from "../../../engine/db/database.js";
import { sqlText } from "../../../engine/db/sql.js";
import { grouped } from "../../../engine/model/grouped.js";
import { PLACEHOLDER_IDS } from "../../../engine/model/placeholder-ids.js";
import { tableName } from "../../../engine/model/table-ref.js";
import { unlessUnreadable } from "../readable.js";
import type { Scope } from "../scope.js";
import { type Pointed, pointedByName } from "./by-name.js";

export interface GuessedKey extends LiveForeignKey {
  readonly source: LiveTable;
  /** What speaks for it, to follow the column's name. */
  readonly evidence: string;
}

const ROWS = 1_000;
/** With no foreign key to stop it, a few rows usually point to one that has been deleted. */
const LEAST_SHARE = 0.9;

/** Nothing, if the values speak against it. */
async function evidenceOf(
  db: Executor,
  source: LiveTable,
  column: LiveColumn,
  to: Pointed,
): Promise<string | undefined> {
  const { quote, table } = db.dialect;
  const name = quote(column.name);
  const rows = await selectTexts(
    db,
    {
      value: sqlText`s.${name}`,
      found: sqlText`case when exists (select 1 from ${table(to.table)} t where t.${quote(to.key.name)} = s.${name}) then 'y' end`,
    },
    sqlText`from (select ${name} from ${table(source)} where ${name} is not null limit ${ROWS}) s`,
  );
  const unfound = new Set(rows.flatMap(({ value, found }) => (found ? [] : [value ?? ""])));
  const placeholders = PLACEHOLDER_IDS.filter((value) => unfound.has(value));
  const all = new Set(rows.map(({ value }) => value)).size - placeholders.length;
  const found = all - unfound.size + placeholders.length;
  if (found < LEAST_SHARE * all) return undefined;
  const support = all === 0 ? "its name alone" : `its name, and ${found} of ${all} values that are there`;
  const none = placeholders.map(
    (value) => `; ${value || "empty text"} seems to stand for none, where Haricot writes null`,
  );
  return `seems to point to ${tableName(to.table)}, by ${support}${none.join("")}`;
}

async function guessFor(
  db: Executor,
  source: LiveTable,
  column: LiveColumn,
  all: readonly Pointed[],
): Promise<GuessedKey[]> {
  const guesses: GuessedKey[] = [];
  for (const to of pointedByName(column, source, all)) {
    // Columns of two collations cannot be compared, and so could be no relation.
    const evidence = await unlessUnreadable(evidenceOf(db, source, column, to));
    const table = { name: to.table.name, schema: to.table.schema };
    const key = { name: column.name, columns: [column.name], table, targetColumns: [to.key.name] };
    if (evidence) guesses.push({ ...key, onDelete: "refuse", source, evidence });
  }
  return guesses.length === 1 ? guesses : [];
}

const isSoleKey = ({ primaryKey }: LiveTable, { name }: LiveColumn): boolean =>
  primaryKey.length === 1 && primaryKey[0] === name;

/** From these columns to the keys of `targets`. A column that fits two tables gets none. */
export async function guessKeys(
  db: Executor,
  columns: readonly { readonly source: LiveTable; readonly column: LiveColumn }[],
  targets: readonly LiveTable[],
): Promise<GuessedKey[]> {
  const all = targets.flatMap((table) => table.columns.flatMap((key) => (isSoleKey(table, key) ? { table, key } : [])));
  const guesses: GuessedKey[] = [];
  for (const { source, column } of columns) {
    // A number that the database counts up names its own row, also as one part of a key.
    if (!source.view && !isSoleKey(source, column) && !column.identity)
      guesses.push(...(await guessFor(db, source, column, all)));
  }
  return guesses;
}

export const subjectOf = ({ source, name }: GuessedKey): string => `${tableName(source)}.${name}`;

/** The scope as it would be if the database declared these. */
export function withGuesses(scope: Scope, guesses: readonly GuessedKey[]): Scope {
  const shaped = new Map(
    [...grouped(guesses, ({ source }) => source)].map(([table, own]) => [
      table,
      { ...table, foreignKeys: [...table.foreignKeys, ...own] },
    ]),
  );
  const now = (table: LiveTable): LiveTable => shaped.get(table) ?? table;
  return {
    ...scope,
    tables: scope.tables.map(now),
    catalog: { ...scope.catalog, tables: scope.catalog.tables.map(now) },
  };
}

/** What a class says of a foreign key, if that is a guess. */
export const evidenceFor = (key: LiveForeignKey): string | undefined =>
  "evidence" in key ? (key as GuessedKey).evidence : undefined;
