// A small entry can name a large record, so what a selection would read is measured before it is read.
import type { Dialect } from "../../db/dialects/dialect.js";
import { BIGINT } from "../../db/own-values.js";
import { sqlText } from "../../db/sql.js";
import type { ColumnType } from "../../model/field-type.js";
import type { Field } from "../../model/model.js";
import type { Context, RecordData } from "../../records/context.js";
import type { LogEntry } from "../../records/history/entries.js";
import { fieldsRead, idAnd, type Selection } from "../../records/plan/selection.js";
import { readByIds, RecordsById } from "../../records/read-by-ids.js";

const SHORT_FIELD_BYTES = 64;
/** No field has this very object as its column's type, so it marks those that are read as their length. */
const LENGTH: ColumnType = { kind: "text" };

const longFields = (selection: Selection): Field[] => fieldsRead(selection).filter(({ type }) => type.unbounded);

const innerOf = ({ toOne, toMany }: Selection): Selection[] => [...toOne, ...toMany].map(({ select }) => select);
const hasLongField = (selection: Selection): boolean =>
  longFields(selection).length > 0 || innerOf(selection).some(hasLongField);
const hasList = (selection: Selection): boolean => selection.toMany.length > 0 || innerOf(selection).some(hasList);

/** The same records, with their ids and the lengths of their long values. */
function lengthsOf(selection: Selection): Selection {
  const lengths = longFields(selection).map((field) => ({
    ...field,
    type: { ...field.type, column: LENGTH, fromStored: Number },
  }));
  return {
    ...idAnd(selection.resource, lengths),
    toOne: selection.toOne.map((one) => ({ ...one, select: lengthsOf(one.select) })),
    toMany: selection.toMany.map((many) => ({ ...many, select: lengthsOf(many.select) })),
  };
}

function readingLengths({ db, ...context }: Context): Context {
  const read: Dialect["read"] = (expression, type) =>
    type === LENGTH
      ? db.dialect.read(sqlText`octet_length(${db.dialect.read(expression, type)})`, BIGINT)
      : db.dialect.read(expression, type);
  return { ...context, db: { ...db, dialect: { ...db.dialect, read }, query: (...asked) => db.query(...asked) } };
}

function bytesOf(selection: Selection, lengths: RecordData | null | undefined): number {
  if (!lengths) return 0;
  let bytes = selection.fields.length * SHORT_FIELD_BYTES;
  for (const { name } of longFields(selection)) bytes += Number(lengths[name]);
  for (const { key, select } of [...selection.toOne, ...selection.toMany])
    for (const inner of [lengths[key]].flat()) bytes += bytesOf(select, inner as RecordData | null);
  return bytes;
}

/** About how many bytes each entry's record would take. Empty, with no statement, where that cannot be too many. */
export async function measureRecords(
  context: Context,
  selection: Selection,
  entries: readonly LogEntry[],
): Promise<Map<LogEntry, number>> {
  const kept = entries.filter(({ action }) => action !== "delete");
  const mayBeLarge =
    kept.length > 1 ? hasLongField(selection) || hasList(selection) : innerOf(selection).some(hasLongField);
  if (!mayBeLarge) return new Map();
  const ids = kept.map(({ recordId }) => selection.resource.key.fromText(recordId));
  const found = new RecordsById(await readByIds(readingLengths(context), lengthsOf(selection), ids));
  return new Map(kept.map((entry, place) => [entry, bytesOf(selection, found.get(ids[place]))]));
}
