// Reads a selection over records as the log has them, and not as their table does.
import { join, joinText, raw, type Sql, sql, type SqlText, sqlText } from "../../db/sql.js";
import { sourcesOf } from "../../model/derived.js";
import type { Value } from "../../model/field-type.js";
import type { Field } from "../../model/model.js";
import { byColumn } from "../../model/parts.js";
import type { Context, RecordData } from "../context.js";
import { type Condition, hasPart } from "../plan/condition.js";
import { fieldsRead, type Selection } from "../plan/selection.js";
import { byFormerParent } from "../plan/tree.js";
import { project } from "../reading.js";
import { chunksByWeight } from "../sql/chunks.js";
import { fillPendingLists } from "../sql/pending-lists.js";
import { SqlBuilder } from "../sql/builder.js";

const PLACE = "haricot_place";

/** Long values are sent only where they are looked at. */
function isNeeded(selection: Selection, field: Field): boolean {
  if (field.type.secret) return false;
  if (!field.type.unbounded) return true;
  const { version, can } = selection;
  const read = [...fieldsRead(selection), ...(version?.fields ?? [])].flatMap(sourcesOf);
  const testsIt = (part: Condition): boolean => "field" in part && sourcesOf(part.field).includes(field);
  return read.includes(field) || Object.values({ ...selection.tests, ...can }).some((one) => hasPart(one, testsIt));
}

/** One for each of `records`. Related records, and the fields that one lacks, are as they are now. */
export async function readAsLogged(
  context: Context,
  asked: Selection,
  records: readonly RecordData[],
): Promise<RecordData[]> {
  const tests = Object.entries(asked.tests ?? {}).map(([name, test]) => [name, byFormerParent(test)] as const);
  const selection = { ...asked, tests: Object.fromEntries(tests) };
  const { db } = context;
  const { resource } = selection;
  const fields = resource.storedFields.filter((field) => isNeeded(selection, field));
  const outer = new SqlBuilder(db.dialect);
  const table = sqlText`haricot_now`;
  // JSON travels as text, since `json` and `jsonb` make no union.
  const isJson = ({ type }: Field): boolean => type.column.kind === "json";
  const column = (field: Field): SqlText => (isJson(field) ? outer.read(table, field) : outer.column(table, field));
  const composed = resource.fields.filter(({ parts }) => parts);
  const partsIn = (record: RecordData): Map<Field, string | null> =>
    byColumn(
      composed.flatMap((field) => {
        const value = record[field.name] as Value | null | undefined;
        return value === undefined ? [] : [[field, value === null ? null : field.type.toStored(value)] as const];
      }),
    );
  const cell = (record: RecordData, field: Field, part: string | null | undefined): Sql => {
    if (typeof part === "string" || (part === null && !(field.name in record)))
      return db.dialect.bind(part, field.type.column);
    const value = record[field.name] as Value | null | undefined;
    if (value === undefined)
      return sql`(select ${raw(column(field))} from ${outer.table(resource, table)} where ${outer.hasId(table, resource, record.id as Value)})`;
    return isJson(field) && value !== null ? sql`${field.type.toStored(value)}` : outer.bind(field, value);
  };
  // The table's empty branch of the union gives each value its column's type.
  const named = fields.map((field) => sqlText`${column(field)} as ${db.dialect.quote(field.column)}`);
  const typed = sql`select 0 as ${raw(PLACE)}, ${raw(joinText(named))} from ${outer.table(resource, table)} where 1 = 0`;
  const branches = records.map((record, place) => {
    const parts = partsIn(record);
    return sql` union all select ${raw(place)},${join(fields.map((field) => cell(record, field, parts.get(field))))}`;
  });

  const found: RecordData[] = [];
  for (const chunk of chunksByWeight(branches, (branch) => branch)) {
    const { alias, projection, decode } = project(context, selection);
    const rows = await db.query(
      sql`select ${projection.columns} from (${typed}${join(chunk, "")}) ${raw(alias)}${projection.joins} order by ${raw(alias)}.${raw(PLACE)}`,
    );
    found.push(...rows.map((row) => decode(row) ?? {}));
    await fillPendingLists(db, projection);
  }
  return found;
}
