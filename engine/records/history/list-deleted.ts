// The records of one resource that are gone, and that the caller can bring back.
import type { Value } from "../../model/field-type.js";
import { LIVE_LIMITS } from "../../model/live-limits.js";
import type { ResourceModel } from "../../model/model.js";
import type { Context } from "../context.js";
import { parseId } from "../get.js";
import { requireScope } from "../plan/access.js";
import { allOf, followsRelation, NEVER } from "../plan/condition.js";
import { historyRule, requireRestore } from "../plan/log-access.js";
import { idOnly } from "../plan/selection.js";
import { readByIds, RecordsById } from "../read-by-ids.js";
import { compareId, type LogEntry, hasAction, hasNoLater, ofResource } from "./entries.js";
import { fillPage, type HistoryPage, type HistoryRequest, readNumber } from "./read-history.js";
import { restorableBy } from "./restorable.js";
import { lowestId } from "./search-log.js";
import { type LoggedChange, narrow, show } from "./show.js";
import { onceDeleted, testGone } from "./test-gone.js";

export interface DeletedRequest extends HistoryRequest {
  /** Only this record. */
  readonly id?: string;
}

/** Their deletes, newest first. Where the history is closed to the caller, one has neither its user nor its values. */
export async function listDeleted(
  context: Context,
  resource: ResourceModel,
  request: DeletedRequest,
): Promise<HistoryPage> {
  const { caller } = context;
  const { rows } = requireRestore(caller, resource).restored;
  const scope = requireScope(caller, resource);
  // What a create rule says of related records shows only once the record is back.
  const restorable = allOf(restorableBy(caller, resource), followsRelation(rows) ? undefined : rows);
  const open = onceDeleted(historyRule(caller, resource) ?? { rows: NEVER });

  async function showAll(entries: readonly LogEntry[]): Promise<(LoggedChange | undefined)[]> {
    const records = entries.map(({ before }) => before);
    const ids = records.map(({ id }) => id as Value);
    // Plain SQL may have put one back.
    const present = new RecordsById(await readByIds(context, idOnly(resource), ids), ids);
    const allowed = await testGone(context, resource, records, restorable);
    const isOpen = await testGone(context, resource, records, open);
    return (await narrow(context, scope, entries)).map((entry, place) => {
      if (!allowed[place] || present.get(ids[place])) return undefined;
      const change = show(context, scope, entry);
      return isOpen[place] ? change : { ...change, user: null, changes: {} };
    });
  }

  const start = request.after === undefined ? undefined : readNumber("after", request.after);
  const id = request.id === undefined ? undefined : parseId(resource, request.id);
  if (request.id !== undefined && id === undefined) return { data: [], next: null };
  const end = id === undefined ? await lowestId(context, start, LIVE_LIMITS.searchedEntries) : undefined;
  const conditions = [
    ofResource(context, resource, id),
    hasAction("delete"),
    end === undefined ? undefined : compareId(context, "id", ">=", end),
    hasNoLater(context, resource),
  ];
  return fillPage(context, request, { key: "id", start, end }, conditions, showAll);
}
