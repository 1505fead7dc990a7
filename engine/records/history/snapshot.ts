// A snapshot is a JSON object: stored text by column name, and lists of stored ids by the name of their relation.
// An update's two snapshots hold every short field, and the long ones and the lists that changed. A create's or a
// delete's holds every field, the lists that the record owns, and any other list that was read and is not empty.
// Where a column prints fewer digits than it holds, as MySQL's FLOAT does, all of them are under a second key.
import { isDeepStrictEqual } from "node:util";
import { TEXT } from "../../db/own-values.js";
import { join, joinText, raw, type Sql, sql, type SqlText, sqlText } from "../../db/sql.js";
import type { Value } from "../../model/field-type.js";
import { storedElements } from "../../model/fields/list-of.js";
import type { Field, ResourceModel } from "../../model/model.js";
import type { RecordData } from "../context.js";
import type { SqlBuilder } from "../sql/builder.js";
import { mayReadWithLoss, noteStoredText, storedTextOf } from "../stored-texts.js";

type Snapshot = Record<string, string | readonly string[] | null>;

const loggedFields = ({ fields }: ResourceModel): Field[] => fields.filter(({ type }) => !type.secret);

const isLong = ({ key }: ResourceModel, field: Field): boolean => field.type.unbounded === true && !key.has(field);

const exactKey = (column: string): string => `$exact:${column}`;

function entriesOf(record: RecordData, { name, column, type }: Field): [string, string | null][] {
  const value = record[name] as Value | null;
  const exact = storedTextOf(record, name, value);
  if (exact === undefined) return [[column, value === null ? null : type.toStored(value)]];
  if (type.column.kind !== "float" || value === null || type.fromStored(exact) === value) return [[column, exact]];
  return [
    [column, type.toStored(value)],
    [exactKey(column), exact],
  ];
}

/** `other` is the record on the other side of an update. */
export function toSnapshot(resource: ResourceModel, record: RecordData, other?: RecordData): string {
  const differs = (name: string): boolean => name in (other ?? {}) && !isDeepStrictEqual(record[name], other?.[name]);
  const entries: [string, Snapshot[string]][] = [];
  for (const field of loggedFields(resource)) {
    if (!other || !isLong(resource, field) || differs(field.name)) entries.push(...entriesOf(record, field));
  }
  for (const [name, { target, owning }] of resource.idLists) {
    const ids = record[name] as Value[] | undefined;
    if (ids && (other ? differs(name) : owning || ids.length > 0))
      entries.push([name, ids.map((id) => target.key.toText(id))]);
  }
  return JSON.stringify(Object.fromEntries(entries));
}

/** The same in PostgreSQL, over the row at `alias`, for a write that changes no link. */
export function snapshotSql(builder: SqlBuilder, resource: ResourceModel, alias: SqlText, other?: SqlText): Sql {
  const { dialect } = builder;
  const fields = loggedFields(resource);
  const long = other ? fields.filter((field) => isLong(resource, field)) : [];
  const columns = fields
    .filter((field) => !long.includes(field))
    .map((field) => sqlText`${builder.read(alias, field)} as ${dialect.quote(field.column)}`);
  const object = raw(
    sqlText`(select cast(row_to_json(haricot_row) as text) from (select ${joinText(columns)}) haricot_row)`,
  );
  const named = (name: string): Sql => dialect.bind(`,${JSON.stringify(name)}:`, TEXT);
  const more = other
    ? long.map((field) => {
        const [own, others] = [raw(builder.read(alias, field)), raw(builder.read(other, field))];
        const member = sql`${named(field.column)} || coalesce(cast(to_json(${own}) as text), 'null')`;
        return sql`case when ${own} is distinct from ${others} then ${member} else '' end`;
      })
    : [...resource.idLists].flatMap(([name, { owning }]) => (owning ? [sql`${named(name)} || '[]'`] : []));
  return more.length === 0 ? object : sql`left(${object}, -1) || ${join(more, " || ")} || '}'`;
}

/** What a field held before it became a list is a list of one. PostgreSQL's own text for an array starts as below. */
function asListed({ type }: Field, stored: Snapshot[string] | undefined): Snapshot[string] | undefined {
  if (type.column.kind !== "array" || typeof stored !== "string") return stored;
  return storedElements(stored) || /^(\{\{|\[-?\d+:|\[\[)/.test(stored) ? stored : JSON.stringify([stored]);
}

/** By today's field names. Columns that are no field any more are left out. */
export function fromSnapshot(resource: ResourceModel, text: string | null): RecordData {
  const snapshot = new Map(Object.entries(JSON.parse(text ?? "{}") as Snapshot));
  const record: RecordData = {};
  for (const field of loggedFields(resource)) {
    const { name, column, formerColumns, type } = field;
    const key = [column, ...formerColumns].find((one) => snapshot.has(one)) ?? column;
    const [stored, exact = stored] = [asListed(field, snapshot.get(key)), snapshot.get(exactKey(key))];
    if (stored === null || typeof stored === "string") record[name] = stored === null ? null : type.fromStored(stored);
    if (typeof exact === "string" && mayReadWithLoss(field)) noteStoredText(record, name, exact);
  }
  for (const [name, { target }] of resource.idLists) {
    const ids = snapshot.get(name);
    if (Array.isArray(ids)) record[name] = ids.map((id: string) => target.key.fromText(id));
  }
  return record;
}

/** The mark of a delete is a first key that names no column, which earlier releases pass over. */
export const startOfMarked = (mark: string): string => `{"$delete":"${mark}"`;

export const withMark = (snapshot: string | null, mark: string): string =>
  startOfMarked(mark) + (snapshot === null ? "}" : `,${snapshot.slice(1)}`);

export const markIn = (snapshot: string | null): string | undefined =>
  /^\{"\$delete":"([^"]*)"/.exec(snapshot ?? "")?.[1];
