// A record's history is read under the record's own row rule.
import { selectList } from "../../db/own-values.js";
import { join, raw, type Sql, sql } from "../../db/sql.js";
import { CHANGE_TABLE } from "../../db/system-tables.js";
import type { Value } from "../../model/field-type.js";
import type { ResourceModel } from "../../model/model.js";
import type { Context, RecordData } from "../context.js";
import { notFound, parseId, readById } from "../get.js";
import { requireView } from "../plan/access.js";
import type { Condition } from "../plan/condition.js";
import { idOnly } from "../plan/selection.js";
import type { View } from "../plan/view.js";
import { Scope } from "../sql/scope.js";
import { conditionSql, whereAll } from "../sql/where.js";
import { ApiError } from "../../model/errors.js";
import { compareId, type Entry, ofResource } from "./entries.js";
import { eachEntry, readEntry } from "./read-entries.js";

const DELETES_LOOKED_AT = 20;

/** What a deleted record was related to is gone too, which must not be what lets a caller in. */
export function restsOnAbsence(condition: Condition, negated = false): boolean {
  if (condition.kind === "related") return negated;
  if (condition.kind === "not") return restsOnAbsence(condition.part, !negated);
  return "parts" in condition && condition.parts.some((part) => restsOnAbsence(part, negated));
}

/** Tests a record that is no longer in its table. */
export async function matches(
  { db }: Context,
  resource: ResourceModel,
  record: RecordData,
  rows: Condition,
): Promise<boolean> {
  if (restsOnAbsence(rows)) return false;
  const scope = new Scope(db.dialect);
  const [table, alias] = [scope.alias(), scope.alias()];
  const fields = resource.fields.filter(({ type }) => !type.secret);
  const isJson = fields.map(({ type }) => type.column.kind === "json");
  // The table's empty branch of the union gives each value its column's type. JSON is only ever tested for null.
  const columns = fields.map(
    (field, at) => `${isJson[at] ? "''" : scope.column(table, field)} as ${db.dialect.quote(field.column)}`,
  );
  const values = fields.map((field, at) => {
    const value = (record[field.name] ?? null) as Value | null;
    return isJson[at] && value !== null ? raw("''") : scope.bind(field, value);
  });
  const row = sql`select ${raw(columns.join(", "))} from ${scope.table(resource, table)} where 1 = 0 union all select ${join(values)}`;
  return (
    (await db.query(sql`select 'y' as c0 from (${row}) ${raw(alias)} where ${conditionSql(scope, alias, rows)}`))
      .length > 0
  );
}

/** One record's part of the log, as far as a caller may see it. */
export interface Trail {
  readonly view: View;
  readonly id: Value;
  readonly conditions: readonly Sql[];
  /** The entry that deleted it, while it is gone. */
  readonly deletion?: Entry;
  /** The conditions end at the entry with this id, and the record has older ones. */
  readonly cutAt?: string;
}

/** The part of a trail that one page can reach: so many entries, from the newest or from before an id. */
export interface Reach {
  readonly entries: number;
  readonly before?: string;
}

/** The id of the last entry within reach, if others follow. */
async function endOf(context: Context, ofRecord: Sql, { entries, before }: Reach): Promise<string | undefined> {
  const { db } = context;
  const where = whereAll(ofRecord, before === undefined ? undefined : compareId(context, "id", "<", before));
  const [last, next] = await db.query(
    sql`select ${selectList(db, ["id"])} from ${raw(CHANGE_TABLE.name)}${where} order by id desc ${raw(`limit 2 offset ${entries - 1}`)}`,
  );
  return next && (last?.[0] ?? undefined);
}

/** The latest delete, and the latest of a record that the caller could not see. */
async function findDeletes(
  context: Context,
  { resource, rows }: View,
  conditions: readonly Sql[],
): Promise<{ latest?: Entry; hidden?: Entry }> {
  const deletes = [...conditions, raw("action = 'delete'")];
  let latest: Entry | undefined;
  let count = 0;
  for await (const entry of eachEntry(context, deletes, "id desc", rows ? DELETES_LOOKED_AT : 1)) {
    latest ??= entry;
    if (!rows) break;
    // An id can be used again, and what it named before may have been someone else's.
    if (++count === DELETES_LOOKED_AT || !(await matches(context, resource, entry.before, rows)))
      return { latest, hidden: entry };
  }
  return { latest };
}

/** No index finds a record's deletes among its entries, so give `reach` where the whole trail is not needed. */
export async function findTrail(
  context: Context,
  resource: ResourceModel,
  idInput: unknown,
  reach?: Reach,
): Promise<Trail> {
  const view = requireView(context.caller, resource);
  if (!resource.history)
    throw new ApiError("NOT_FOUND", `No history is kept of ${resource.pluralLabel.toLowerCase()}.`);
  const asked = parseId(resource, idInput);
  if (asked === undefined) throw notFound(resource, idInput);
  const { rows } = view;
  const live = await readById(context, { ...idOnly(resource), tests: rows && { $visible: rows } }, asked);
  if (live?.$visible === false) throw notFound(resource, idInput);
  const id = (live?.id ?? asked) as Value;
  const ofRecord = ofResource(context, resource, id);
  if (live && !rows) return { view, id, conditions: [ofRecord] };

  const cutAt = reach && (await endOf(context, ofRecord, reach));
  const conditions = cutAt === undefined ? [ofRecord] : [ofRecord, compareId(context, "id", ">=", cutAt)];
  const { latest, hidden } = await findDeletes(context, view, conditions);
  const deletion = live ? undefined : latest;
  if (!live) {
    const hasOthers = async (...only: Sql[]): Promise<boolean> =>
      (await readEntry(context, [ofRecord, ...only], "id desc")) !== undefined;
    // Entries after the last delete are of a record that plain SQL has removed, and whose last state is unknown.
    const isKnown = rows
      ? deletion && deletion !== hidden && !(await hasOthers(compareId(context, "id", ">", deletion.id)))
      : (deletion ?? (await hasOthers()));
    if (!isKnown) throw notFound(resource, idInput);
  }
  return hidden
    ? { view, id, deletion, conditions: [ofRecord, compareId(context, "id", ">", hidden.id)] }
    : { view, id, deletion, conditions, cutAt };
}
