// The whole log, for administrators.
import { readBigint } from "../../db/own-values.js";
import { type Sql, sql, sqlText } from "../../db/sql.js";
import { parseValue, TextValue } from "../../model/field-type.js";
import { parseText } from "../../model/fields/text.js";
import { timestampType } from "../../model/fields/timestamp.js";
import { LIVE_LIMITS } from "../../model/live-limits.js";
import { readResource } from "../../model/lookups.js";
import { badRequest, msg } from "../../model/message.js";
import { ADMIN_ROLE } from "../../model/rules.js";
import { matcherOf, piecesOf } from "../../model/search/pattern.js";
import type { Context } from "../context.js";
import { passes, accessDenied, requireScope } from "../plan/access.js";
import { isKeptFromHistory, opensEveryRow } from "../plan/log-access.js";
import { seesAllTenants } from "../plan/tenant-rows.js";
import { readParameter } from "../plan/access-scope.js";
import { checkSearchLength } from "../plan/search.js";
import { shortened } from "../sql/record-id.js";
import { whereAll } from "../sql/where.js";
import { CHANGES, compareId, type LogEntry, ofResource } from "./entries.js";
import { ofOwnTenant, skippingOtherTenants } from "./logged-tenants.js";
import { numberCommitted } from "./positions.js";
import { fillPage, type HistoryPage, type HistoryRequest, readNumber } from "./read-history.js";
import { isEmptyUpdate, type LoggedChange, narrow, show } from "./show.js";

export const LOG_FILTERS = ["resource", "recordId", "user", "action", "field", "q", "from", "to", "since"] as const;
const ACTIONS = ["create", "update", "delete", "restore"];

export type LogRequest = HistoryRequest & { readonly [Name in (typeof LOG_FILTERS)[number]]?: string };

function logConditions(context: Context, request: LogRequest): (Sql | undefined)[] {
  const { dialect } = context.db;
  for (const name of LOG_FILTERS) readParameter(name, () => parseText(request[name] ?? ""));
  const { resource: path, recordId, user, action, q, from, to } = request;
  const resource = path === undefined ? undefined : readResource(context.engine.model, path);
  if (action !== undefined && !ACTIONS.includes(action))
    throw badRequest("action", msg`value.notAChoice: Must be one of: ${{ choices: ACTIONS.join(", ") }}.`);
  checkSearchLength(q ?? "");
  const time = (name: string, text: string): string =>
    String(Date.parse(readParameter(name, () => parseValue(timestampType(), new TextValue(text))) as string));
  const values = { columns: [sqlText`old_values`, sqlText`new_values`], mayBeLong: true };
  const pieces = q ? piecesOf(JSON.stringify(q).slice(1, -1)) : [];
  return [
    resource && ofResource(context, resource),
    recordId === undefined ? undefined : sql`record_id = ${shortened(recordId)}`,
    user === undefined ? undefined : sql`lower(username) = lower(${user})`,
    action === undefined ? undefined : sql`action = ${action}`,
    from === undefined ? undefined : compareId(context, "changed_at", ">=", time("from", from)),
    to === undefined ? undefined : compareId(context, "changed_at", "<", time("to", to)),
    skippingOtherTenants(context, resource ? [resource] : context.engine.model.resources),
    ...pieces.map((letters) => dialect.search(values, letters)),
  ];
}

/**
 * If the read rule hides some of a resource's rows, an administrator sees that they changed, but no values. If the
 * history rule does, they see nothing, since that rule is there to hide who wrote a record. Inside a tenant they see no
 * more than that tenant's records, and the shared ones that they may read.
 */
async function showToAdministrator(
  context: Context,
  { q, field, since, user }: LogRequest,
  entries: readonly LogEntry[],
): Promise<(LoggedChange | undefined)[]> {
  const shown = new Map<string, LoggedChange>();
  const matches = q ? matcherOf(q) : undefined;
  const { caller } = context;
  const isConfined = !seesAllTenants(caller);
  for (const resource of new Set(entries.flatMap((entry) => entry.resource ?? []))) {
    const readsAll = opensEveryRow(caller, resource.access.read);
    if (isKeptFromHistory(caller, resource) || (isConfined && !resource.tenancy && !readsAll)) continue;
    const own = await ofOwnTenant(
      context,
      resource,
      entries.filter((entry) => entry.resource === resource),
    );
    const narrowed = readsAll
      ? await narrow(context, requireScope(caller, resource), own)
      : own.map((entry) => ({ ...entry, before: {}, after: {}, actionName: undefined }));
    for (const [place, change] of (await show(context, resource, narrowed)).entries()) {
      const entry = narrowed[place] as LogEntry;
      // Either would tell of another tenant: its links to a shared record, or the name of one of its accounts.
      if (isConfined && ((readsAll && isEmptyUpdate(change)) || (user !== undefined && !change.user))) continue;
      const values = [...Object.values(entry.before), ...Object.values(entry.after)].filter((value) => value !== null);
      const texts = values.map((value) => (typeof value === "string" ? value : JSON.stringify(value)));
      if (matches && ![...texts, entry.actionName ?? ""].some(matches)) continue;
      if (field && !Object.hasOwn(change.changes, field)) continue;
      shown.set(entry.id, since === undefined ? change : { ...change, position: entry.position ?? undefined });
    }
  }
  return entries.map(({ id }) => shown.get(id));
}

/** The lowest id that one request looks at, unless the log ends before. No index serves a search, so it goes in stages. */
export async function lowestId(context: Context, before: string | undefined): Promise<string | undefined> {
  const { db } = context;
  const older = whereAll(before === undefined ? undefined : compareId(context, "id", "<", before));
  const [[first, last] = []] = await db.query(sql`select (select ${readBigint(db, "min(id)")} from ${CHANGES}) as c0,
    (select ${readBigint(db, "max(id)")} from ${CHANGES}${older}) as c1`);
  const lowest = BigInt(last ?? 0) - BigInt(LIVE_LIMITS.searchedEntries - 1);
  return first && lowest > BigInt(first) ? String(lowest) : undefined;
}

/** The whole log, newest first. With `since` it is followed instead: oldest first, and `next` is always given. */
export async function searchLog(context: Context, request: LogRequest): Promise<HistoryPage> {
  if (!passes(context.caller, [{ who: [ADMIN_ROLE] }]))
    throw accessDenied(context.caller, msg`action.readWholeHistory: read the whole history`);
  const { since, after, resource, recordId } = request;
  if (since !== undefined && after !== undefined)
    throw badRequest("after", msg`history.afterWithSince: Cannot go with since. Pass next as since.`);
  const conditions = logConditions(context, request);
  const showAll = (entries: readonly LogEntry[]): Promise<(LoggedChange | undefined)[]> =>
    showToAdministrator(context, request, entries);
  const filters = conditions.filter((condition) => condition !== undefined).length;
  const isOneRecord = resource !== undefined && recordId !== undefined;
  const isSearch = !isOneRecord && (filters > 0 || context.engine.retention.cutoff > 0);
  if (since === undefined) {
    const start = after === undefined ? undefined : readNumber("after", after);
    const end = isSearch ? await lowestId(context, start) : undefined;
    if (end !== undefined) conditions.push(compareId(context, "id", ">=", end));
    return fillPage(context, request, { key: "id", start, end }, conditions, showAll);
  }
  const start = readNumber("since", since);
  const head = await numberCommitted(context.engine.db);
  // The cursor advances even when nothing matches, or each poll would search the same entries again.
  const end = String(head > BigInt(start) ? head : start);
  conditions.push(compareId(context, "position", "<=", end));
  return fillPage(context, request, { key: "position", start, end }, conditions, showAll);
}
