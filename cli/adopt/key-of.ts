// Which column is a record's id, and where a new record gets it.
import { isUniqueColumn, type LiveColumn, type LiveTable } from "../../engine/db/catalog/catalog.js";
import { selectTexts } from "../../engine/db/catalog/select-texts.js";
import type { Executor } from "../../engine/db/database.js";
import { sqlText } from "../../engine/db/sql.js";
import { type IdOptions, LONGEST_ID } from "../../engine/model/fields/id.js";
import { tableName } from "../../engine/model/table-ref.js";
import { isBinaryUuid, isTextOf36 } from "./field-of.js";
import type { ChooseSource } from "./id-source.js";
import type { Sample } from "./sample.js";

export interface KeyColumn {
  readonly column: LiveColumn;
  readonly options: IdOptions;
  readonly guess?: string;
}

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
  const parent = table.foreignKeys.find(({ columns }) => columns.length === 1 && columns[0] === column.name);
  if (parent && !column.identity) {
    const guess = `is the key, so it is no relation to ${tableName(parent.table)}; a create gives it as the id`;
    return { column, options: { ...options, assigned: true }, guess };
  }
  const source = await chooseSource(table, column, options);
  return { column, options: { ...options, ...source.options }, guess: source.guess };
}

/** A view has no key, so a column that tells its rows apart stands in. */
async function keyOfView(db: Executor, view: LiveTable, sample: Sample): Promise<KeyColumn | string> {
  const rank = ({ name }: LiveColumn): number => (/^id$/i.test(name) ? 0 : /(_id|_ID|Id)$/.test(name) ? 1 : 2);
  for (const column of view.columns.toSorted((a, b) => rank(a) - rank(b))) {
    const [options, values] = [idTypeOf(column, sample), sample(column)];
    if (!options || values.includes(null) || new Set(values).size < values.length) continue;
    const repeats = sqlText`count(*) - count(distinct ${db.dialect.quote(column.name)})`;
    const [row] = await selectTexts(db, { repeats }, sqlText`from ${db.dialect.table(view)}`);
    if (row?.repeats !== "0") continue;
    return { column, options, guess: "stands in for the view's key, since its values differ in every row today" };
  }
  return "is a view with no column of whole numbers or text that tells its rows apart";
}

/** The key, or why there is none. */
export async function keyOf(
  db: Executor,
  table: LiveTable,
  sample: Sample,
  chooseSource: ChooseSource,
): Promise<KeyColumn | string> {
  if (table.view) return keyOfView(db, table, sample);
  const { primaryKey, columns } = table;
  const isPrimary = ({ name }: LiveColumn): boolean => primaryKey.length === 1 && primaryKey[0] === name;
  const unique = columns.filter((column) => !column.nullable && isUniqueColumn(table, column.name));
  for (const column of [...unique.filter(isPrimary), ...unique]) {
    const options = idTypeOf(column, sample);
    if (options) return withSource(table, column, options, chooseSource);
  }
  if (primaryKey.length > 1) return `has a composite key (${primaryKey.join(", ")})`;
  const odd = columns.find(isPrimary);
  return odd ? `has a key, ${odd.name}, of the type ${odd.sqlType}` : "has no primary key";
}
