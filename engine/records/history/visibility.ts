// A record's history is read under the record's own row rule, and under its resource's history rule.
import { selectList } from "../../db/own-values.js";
import { raw, type Sql, sql } from "../../db/sql.js";
import type { Value } from "../../model/field-type.js";
import { labelOf, msg, pluralOf } from "../../model/message.js";
import type { ResourceModel } from "../../model/model.js";
import type { Context } from "../context.js";
import { notFound, readById } from "../get.js";
import { accessDenied, requireScope } from "../plan/access.js";
import { allOf, type Condition, NEVER } from "../plan/condition.js";
import { historyRule, requireHistoryKept } from "../plan/log-access.js";
import { idOnly } from "../plan/selection.js";
import type { AccessScope } from "../plan/access-scope.js";
import { whereAll } from "../sql/where.js";
import { CHANGES, compareId, type LogEntry, hasAction, ofResource } from "./entries.js";
import { eachEntry, readEntry } from "./read-entries.js";
import { unlessOnAbsence } from "./once-deleted.js";
import { testDeleted } from "./test-as-logged.js";

const DELETES_LOOKED_AT = 20;

/** One record's part of the log, as far as a caller may see it. */
export interface Trail {
  readonly scope: AccessScope;
  readonly id: Value;
  readonly conditions: readonly Sql[];
  /** The entry that deleted it, while it is gone. */
  readonly deletion?: LogEntry;
  /** The conditions end at the entry with this id, and the record has older ones. */
  readonly cutAt?: string;
}

/** The part of a trail that one page can reach: this many entries, from the newest or from before an id. */
export interface TrailWindow {
  readonly entries: number;
  readonly before?: string;
}

/** The id of the last entry within reach, if others follow. */
async function endOf(context: Context, ofRecord: Sql, { entries, before }: TrailWindow): Promise<string | undefined> {
  const { db } = context;
  const where = whereAll(ofRecord, before === undefined ? undefined : compareId(context, "id", "<", before));
  const [last, next] = await db.query(
    sql`select ${selectList(db, ["id"])} from ${CHANGES}${where} order by id desc limit 2 offset ${raw(entries - 1)}`,
  );
  return next && (last?.[0] ?? undefined);
}

/** The latest delete, and the latest of a record that the caller could not see. */
async function findDeletes(
  context: Context,
  resource: ResourceModel,
  rows: Condition | undefined,
  conditions: readonly Sql[],
): Promise<{ latest?: LogEntry; hidden?: LogEntry }> {
  const deletes = [...conditions, hasAction("delete")];
  let latest: LogEntry | undefined;
  let count = 0;
  for await (const entry of eachEntry(context, deletes, "id desc", rows ? DELETES_LOOKED_AT : 1)) {
    latest ??= entry;
    if (!rows) break;
    // An id can be used again, and what it named before may have been someone else's.
    const rule = ++count === DELETES_LOOKED_AT ? NEVER : unlessOnAbsence(rows);
    if (!(await testDeleted(context, resource, [entry], [rule]))(entry, rule)) return { latest, hidden: entry };
  }
  return { latest };
}

/**
 * A restore shows no more than the record, so it goes by the "read" rule alone. No index finds a record's deletes among
 * its entries, so give `reach` where the whole trail is not needed.
 */
export async function findTrail(
  context: Context,
  resource: ResourceModel,
  idInput: unknown,
  rule: "read" | "history",
  reach?: TrailWindow,
): Promise<Trail> {
  const { caller } = context;
  const scope = requireScope(caller, resource);
  requireHistoryKept(resource);
  const open = rule === "history" ? historyRule(caller, resource) : {};
  if (!open) throw accessDenied(caller, msg`action.readHistory: read the history of ${{ labels: pluralOf(resource) }}`);
  const asked = resource.key.parse(idInput);
  if (asked === undefined) throw notFound(resource, idInput);
  const rows = allOf(scope.rows, open.rows);
  const tests = rows && { ...(scope.rows && { $visible: scope.rows }), ...(open.rows && { $open: open.rows }) };
  const live = await readById(context, { ...idOnly(resource), tests }, asked);
  if (live?.$visible === false) throw notFound(resource, idInput);
  if (live?.$open === false)
    throw accessDenied(caller, msg`action.readHistoryOfThis: read the history of this ${{ label: labelOf(resource) }}`);
  const id = (live?.id ?? asked) as Value;
  const ofRecord = ofResource(context, resource, id);
  if (live && !rows) return { scope, id, conditions: [ofRecord] };

  const cutAt = reach && (await endOf(context, ofRecord, reach));
  const conditions = cutAt === undefined ? [ofRecord] : [ofRecord, compareId(context, "id", ">=", cutAt)];
  const { latest, hidden } = await findDeletes(context, resource, rows, conditions);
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
    ? { scope, id, deletion, conditions: [ofRecord, compareId(context, "id", ">", hidden.id)] }
    : { scope, id, deletion, conditions, cutAt };
}
