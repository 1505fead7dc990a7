// A snapshot is a JSON object: stored text by column name, and lists of stored ids by the name of their relation.
// An update's two snapshots hold every short field, and the long ones and the lists that changed.
import { isDeepStrictEqual } from "node:util";
import type { Dialect } from "../../db/dialects/dialect.js";
import type { Value } from "../../model/field-type.js";
import type { Field, ResourceModel } from "../../model/model.js";
import type { RecordData } from "../context.js";

type Snapshot = Record<string, string | readonly string[] | null>;

const loggedFields = ({ fields }: ResourceModel): Field[] => fields.filter(({ type }) => !type.secret);

/** `other` is the record on the other side of an update. */
export function toSnapshot(resource: ResourceModel, record: RecordData, other?: RecordData): string {
  const isKept = (name: string): boolean => !other || (name in other && !isDeepStrictEqual(record[name], other[name]));
  const entries: [string, Snapshot[string]][] = [];
  for (const { name, column, type } of loggedFields(resource)) {
    const value = record[name] as Value | null;
    if (!type.unbounded || isKept(name)) entries.push([column, value === null ? null : type.toStored(value)]);
  }
  for (const [name, { target }] of resource.idLists) {
    const ids = record[name] as Value[] | undefined;
    if (ids && isKept(name)) entries.push([name, ids.map((id) => target.id.type.toStored(id))]);
  }
  return JSON.stringify(Object.fromEntries(entries));
}

/** The same in PostgreSQL, over the row at `alias`. `other` is the row on the other side of an update. */
export function snapshotSql(dialect: Dialect, resource: ResourceModel, alias: string, other?: string): string {
  const columns = loggedFields(resource).map(({ column, type }) => {
    const read = (row: string): string => dialect.read(`${row}.${dialect.quote(column)}`, type.column);
    const value =
      other && type.unbounded
        ? `case when ${read(alias)} is distinct from ${read(other)} then ${read(alias)} end`
        : read(alias);
    return `${value} as ${dialect.quote(column)}`;
  });
  return `(select cast(row_to_json(haricot_row) as text) from (select ${columns.join(", ")}) haricot_row)`;
}

/** By today's field names. Columns that are no field any more are left out. */
export function fromSnapshot(resource: ResourceModel, text: string | null): RecordData {
  const snapshot = new Map(Object.entries(JSON.parse(text ?? "{}") as Snapshot));
  const record: RecordData = {};
  for (const { name, column, formerColumns, type } of loggedFields(resource)) {
    const stored = [column, ...formerColumns].map((key) => snapshot.get(key)).find((value) => value !== undefined);
    if (stored === null || typeof stored === "string") record[name] = stored === null ? null : type.fromStored(stored);
  }
  for (const [name, { target }] of resource.idLists) {
    const ids = snapshot.get(name);
    if (Array.isArray(ids)) record[name] = ids.map((id: string) => target.id.type.fromStored(id));
  }
  return record;
}

/** The mark of a delete is a first key that names no column, which earlier releases pass over. */
export const startOfMarked = (mark: string): string => `{"$delete":"${mark}"`;

export const withMark = (snapshot: string | null, mark: string): string =>
  startOfMarked(mark) + (snapshot === null ? "}" : `,${snapshot.slice(1)}`);

export const markIn = (snapshot: string | null): string | undefined =>
  /^\{"\$delete":"([^"]*)"/.exec(snapshot ?? "")?.[1];
