// Which columns make a record's id, and where a new record gets it.
import type { LiveColumn, LiveTable } from "../../engine/db/catalog/catalog.js";
import { selectTexts } from "../../engine/db/catalog/select-texts.js";
import type { Executor } from "../../engine/db/database.js";
import { sqlText } from "../../engine/db/sql.js";
import { type IdOptions, LONGEST_ID } from "../../engine/model/fields/id.js";
import { fieldOf, isBinaryUuid, isTextOf36 } from "./field-of.js";
import type { ChooseSource } from "./id-source.js";
import { isTooLong } from "./names.js";
import type { Sample } from "./sample.js";
import { secretKindOf } from "./secrets.js";

/** A key that `@Id` declares. */
export interface KeyColumn {
  readonly column: LiveColumn;
  readonly options: IdOptions;
  readonly guess?: string;
}

/** A key that is declared with `key`. Its columns become fields and relations like any others. */
export interface KeyParts {
  readonly parts: readonly LiveColumn[];
}

export type ClassKey = KeyColumn | KeyParts;

export const keyColumnsOf = (key: ClassKey): readonly LiveColumn[] => ("parts" in key ? key.parts : [key.column]);

const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/;

function idTypeOf(column: LiveColumn, sample: Sample): IdOptions | undefined {
  const { type } = column;
  if (type.kind === "integer") return type.max < 2n ** 53n ? {} : { type: "bigint" };
  if (type.kind === "decimal" && type.scale === 0) return (type.precision ?? 0) < 16 ? {} : { type: "bigint" };
  if (isTextOf36(column) && !sample(column).every((value) => UUID.test(value ?? ""))) return { type: "text", max: 36 };
  if (type.kind === "boolean" && column.sqlType.startsWith("tinyint")) return {};
  if (isBinaryUuid(column)) return { type: "uuid", binary: true };
  if (type.kind === "uuid") return { type: "uuid" };
  if (type.kind !== "varchar" && type.kind !== "text") return undefined;
  return { type: "text", max: Math.min(type.length ?? LONGEST_ID, LONGEST_ID) };
}

async function withSource(
  table: LiveTable,
  column: LiveColumn,
  options: IdOptions,
  chooseSource: ChooseSource,
): Promise<KeyColumn> {
  if (options.type === "text") return { column, options };
  const source = await chooseSource(table, column, options);
  return { column, options: { ...options, ...source.options }, guess: source.guess };
}

/** A view has no key, so a column that tells its rows apart stands in. */
async function keyOfView(db: Executor, view: LiveTable, sample: Sample): Promise<KeyColumn | string> {
  const rank = ({ name }: LiveColumn): number => (/^id$/i.test(name) ? 0 : /(_id|_ID|Id)$/.test(name) ? 1 : 2);
  for (const column of view.columns.toSorted((a, b) => rank(a) - rank(b))) {
    const [options, values] = [idTypeOf(column, sample), sample(column)];
    if (secretKindOf(view, column, sample)) continue;
    if (!options || values.includes(null) || new Set(values).size < values.length) continue;
    const repeats = sqlText`count(*) - count(distinct ${db.dialect.quote(column.name)})`;
    const [row] = await selectTexts(db, { repeats }, sqlText`from ${db.dialect.table(view)}`);
    if (row?.repeats !== "0") continue;
    return { column, options, guess: "stands in for the view's key, since its values differ in every row today" };
  }
  return "is a view with no column of whole numbers or text that tells its rows apart";
}

/** The TypeScript type of the `id` that is made from these. */
export function idTypeNameOf({ parts: [first, second] }: KeyParts, sample: Sample): string {
  const options = first && !second ? idTypeOf(first, sample) : undefined;
  return options && options.type === undefined && first?.type.kind === "integer" ? "number" : "string";
}

/** The primary key, and then the unique indexes over columns that are never null, the shortest first. */
function uniqueSetsOf({ primaryKey, indexes, columns }: LiveTable): LiveColumn[][] {
  const unique = indexes.filter(
    (index) => index.unique && !index.special && !index.invalid && index.lowered.length === 0,
  );
  return [primaryKey, ...unique.map((index) => index.columns).toSorted((a, b) => a.length - b.length)]
    .map((names) => names.flatMap((name) => columns.find((column) => column.name === name) ?? []))
    .filter((set) => set.length > 0 && set.every(({ nullable }) => !nullable));
}

export function whyNoPart(table: LiveTable, column: LiveColumn, sample: Sample): string | undefined {
  if (secretKindOf(table, column, sample)) return "which looks like a secret, and an id would show it";
  if (isTooLong(column.name)) return "whose name is too long";
  if (column.refreshed) return "which every update changes";
  const { fieldType } = fieldOf({ column, traits: sample.traitsOf(column), indexed: true, ignoreCase: false });
  return fieldType.sortable ? undefined : `of the type ${column.sqlType}`;
}

/** `@Id` is for a value of the record's own, that is short enough to be an id as it is. */
function idOptionsOf(table: LiveTable, column: LiveColumn, sample: Sample): IdOptions | undefined {
  const pointsAway = table.foreignKeys.some(({ columns }) => columns.length === 1 && columns[0] === column.name);
  const isLong = (sample.traitsOf(column).longest ?? 0) > LONGEST_ID;
  return (pointsAway && !column.identity) || isLong || secretKindOf(table, column, sample)
    ? undefined
    : idTypeOf(column, sample);
}

/** The key, or why there is none. */
export async function keyOf(
  db: Executor,
  table: LiveTable,
  sample: Sample,
  chooseSource: ChooseSource,
): Promise<ClassKey | string> {
  if (table.view) return keyOfView(db, table, sample);
  const obstacles: string[] = [];
  for (const parts of uniqueSetsOf(table)) {
    const [only] = parts.length === 1 ? parts : [];
    const options = only && idOptionsOf(table, only, sample);
    const { trigger } = only && !only.identity ? sample.traitsOf(only) : {};
    if (only && options && trigger !== undefined) {
      const guess = `seems to be set by the trigger ${trigger}, so a create gives no id`;
      return { column: only, options: { ...options, databaseDefault: true }, guess };
    }
    if (only && options) return withSource(table, only, options, chooseSource);
    const found = parts.flatMap((column) => {
      const reason = whyNoPart(table, column, sample);
      return reason ? `has a key with the column ${column.name}, ${reason}` : [];
    });
    if (found.length === 0) return { parts };
    obstacles.push(...found);
  }
  return obstacles[0] ?? "has no primary key";
}
