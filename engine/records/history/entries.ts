// The log's entries, and the conditions that find them. No access rule applies here.
import { isDeepStrictEqual } from "node:util";
import { BIGINT, ownTable, TEXT } from "../../db/own-values.js";
import { raw, type Sql, sql } from "../../db/sql.js";
import { bindStoredName, namesOneOf } from "../../db/stored-names.js";
import { CHANGE_TABLE } from "../tables.js";
import type { Value } from "../../model/field-type.js";
import type { ResourceModel } from "../../model/model.js";
import type { TableRef } from "../../model/table-ref.js";
import type { Context, RecordData } from "../context.js";
import { recordIdOf } from "../sql/record-id.js";
import { whereAll } from "../sql/where.js";
import type { Change } from "../write/changes/changes.js";

export const CHANGES = ownTable(CHANGE_TABLE);

export interface LogEntry {
  readonly id: string;
  readonly position: string | null;
  /** Absent when no class has the table any more. */
  readonly resource?: ResourceModel;
  readonly recordId: string;
  readonly action: Change["action"];
  readonly userId: string | null;
  readonly username: string | null;
  readonly at: string;
  /** Empty on the side where there is no record. A value that is absent was not logged, unlike a null. */
  readonly before: RecordData;
  readonly after: RecordData;
  readonly secretChanged: boolean;
  /** The action on the record that it was part of. */
  readonly actionName?: string;
  /** Says which delete it was part of. */
  readonly mark?: string;
  /** What its values take in the log. */
  readonly bytes: number;
}

export const tablesOf = ({ table, formerTables }: ResourceModel): TableRef[] => [table, ...formerTables];

export function ofResource({ db }: Context, resource: ResourceModel, id?: Value): Sql {
  const names = tablesOf(resource);
  // Only after a plain `=` does PostgreSQL read the rest of the index in its order.
  const tables = names.length === 1 ? sql`table_name = ${bindStoredName(db, resource.table)}` : namesOneOf(db, names);
  if (id === undefined) return tables;
  const stored = db.dialect.bind(recordIdOf(resource.key, id), TEXT);
  // If PostgreSQL knew that the record has many entries, it would walk the whole log's ids in search of them.
  return sql`${tables} and record_id = ${db.dialect.name === "postgres" ? sql`(select ${stored})` : stored}`;
}

export const hasAction = (action: LogEntry["action"]): Sql => sql`action = '${raw(action)}'`;

/** The entry's record has no later entry, or none with this action. */
export function hasNoLater(context: Context, resource: ResourceModel, action?: LogEntry["action"]): Sql {
  const isLater = sql`later.record_id = ${CHANGES}.record_id and later.id > ${CHANGES}.id`;
  const where = whereAll(ofResource(context, resource), isLater, action && hasAction(action));
  // Unlike `not exists`, a scalar subquery is never turned into a join over all of the resource's entries.
  return sql`(select 1 from ${CHANGES} later${where} limit 1) is null`;
}

export function compareId(
  { db }: Context,
  column: "id" | "position" | "changed_at",
  sign: "<" | "<=" | ">" | ">=" | "=",
  value: string,
): Sql {
  return sql`${raw(column)} ${raw(sign)} ${db.dialect.bind(value, BIGINT)}`;
}

/** The names of the fields and id lists that the entry changed. Null and an empty list count as absent. */
export function changedNames({ before, after }: LogEntry): string[] {
  const valueOf = (value: unknown): unknown => (Array.isArray(value) && value.length === 0 ? null : (value ?? null));
  const names = new Set([...Object.keys(before), ...Object.keys(after)]);
  return [...names].filter((name) => name !== "id" && !isDeepStrictEqual(valueOf(before[name]), valueOf(after[name])));
}
