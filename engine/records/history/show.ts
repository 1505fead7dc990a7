// Entries as one caller may read them.
import { sentenceCase } from "change-case";
import type { Value } from "../../model/field-type.js";
import type { ResourceModel } from "../../model/model.js";
import type { Context, RecordData } from "../context.js";
import { passesWriteRule, scopeAsTarget } from "../plan/access.js";
import { type Content, contentOf } from "../plan/selection.js";
import { tenantRows } from "../plan/tenant-rows.js";
import type { AccessScope } from "../plan/access-scope.js";
import { visibleActionName } from "./action-names.js";
import { changedNames, type LogEntry } from "./entries.js";
import { type Outcomes, testByIds } from "./test-columns.js";

export interface LoggedChange {
  readonly id: string;
  /** Only where the log is followed. */
  readonly position?: string;
  /** The resource's path. */
  readonly resource: string;
  readonly recordId: Value | null;
  /** What named the record at that time. */
  readonly title: string;
  readonly action: LogEntry["action"];
  /** The action on the record that made the change, and what its button says. */
  readonly actionName?: string;
  readonly actionLabel?: string;
  readonly at: string;
  /** Null for the system, and for an account that the caller may not see. */
  readonly user: { readonly id: Value | null; readonly username: string | null } | null;
  readonly changes: Readonly<Record<string, { readonly from: unknown; readonly to: unknown }>>;
  /** A password changed. Neither value is kept. */
  readonly secretChanged: boolean;
}

/** The ids that the entries have in one of their lists, on either side. */
const linkedIds = (entries: readonly LogEntry[], name: string): Value[] =>
  entries.flatMap(({ before, after }) => [before[name] ?? [], after[name] ?? []].flat() as Value[]);

/** Gives a function that narrows an entry to one of `contents`, which differ in their rules alone. */
export async function narrowerFor(
  context: Context,
  contents: readonly Content[],
  entries: readonly LogEntry[],
): Promise<(entry: LogEntry, content: Content) => LogEntry> {
  const seen = new Map<string, Outcomes<Value>>();
  for (const [place, { key, relation }] of contents[0]?.idLists.entries() ?? []) {
    const rules = contents.flatMap(({ idLists }) => idLists[place]?.where ?? []);
    seen.set(key, await testByIds(context, relation.target, linkedIds(entries, key), rules));
  }
  function shown(record: RecordData, { fields, idLists }: Content): RecordData {
    const kept: RecordData = {};
    for (const { name } of fields) if (name in record) kept[name] = record[name];
    for (const { key, where } of idLists)
      if (key in record) kept[key] = (record[key] as Value[]).filter((id) => !where || seen.get(key)?.(id, where));
    return kept;
  }
  return (entry, content) => ({ ...entry, before: shown(entry.before, content), after: shown(entry.after, content) });
}

/** Without the fields that the caller may not read, and without links to records that they cannot see. */
export async function narrow(context: Context, scope: AccessScope, entries: readonly LogEntry[]): Promise<LogEntry[]> {
  const content = contentOf(scope);
  const narrowTo = await narrowerFor(context, [content], entries);
  return entries.map((entry) => {
    const narrowed = narrowTo(entry, content);
    return { ...narrowed, actionName: visibleActionName(scope, entry, narrowed) };
  });
}

/** The part of one of an entry's states that the caller could have written by hand. */
export async function writablePart(
  context: Context,
  scope: AccessScope,
  entry: LogEntry,
  state: RecordData,
): Promise<RecordData> {
  const [narrowed] = await narrow(context, scope, [{ ...entry, before: {}, after: state }]);
  const { members, idLists } = scope.resource;
  const writable = Object.entries(narrowed?.after ?? {}).filter(([name]) => {
    const member = members.get(name) ?? idLists.get(name);
    return !member || passesWriteRule(context.caller, scope.resource, member);
  });
  return Object.fromEntries(writable);
}

type AuthorOf = (entry: LogEntry) => LoggedChange["user"];

/** A tenant hides some accounts from everyone in it, so there the authors are looked up. */
async function authorsOf(context: Context, entries: readonly LogEntry[]): Promise<AuthorOf> {
  const { caller, engine } = context;
  const { accounts } = engine.model;
  if (!accounts) return () => null;
  const { users } = accounts;
  const scope = scopeAsTarget(caller, users);
  const isNamed = scope?.canRead(accounts.username) === true;
  const isOther = (userId: string | null): userId is string => userId !== null && userId !== String(caller.user?.id);
  const rows = isNamed && tenantRows(caller, users) ? scope.rows : undefined;
  const ids = entries.map(({ userId }) => (isOther(userId) ? users.key.parse(userId) : undefined));
  const isSeen = await testByIds(
    context,
    users,
    ids.filter((id) => id !== undefined),
    rows ? [rows] : [],
  );
  return ({ userId, username }) => {
    if (userId === null) return null;
    const id = users.key.fromText(userId);
    return !isOther(userId) || (isNamed && (!scope.rows || isSeen(id, scope.rows))) ? { id, username } : null;
  };
}

/** Takes entries that have been narrowed. */
export async function show(
  context: Context,
  resource: ResourceModel,
  entries: readonly LogEntry[],
): Promise<LoggedChange[]> {
  const authorOf = await authorsOf(context, entries);
  return entries.map((entry) => toChange(resource, entry, authorOf(entry)));
}

/** An update of nothing that the caller may read, and by no action that they may know of. */
export const isEmptyUpdate = ({ action, actionName, secretChanged, changes }: LoggedChange): boolean =>
  action === "update" && !secretChanged && actionName === undefined && Object.keys(changes).length === 0;

function toChange(resource: ResourceModel, entry: LogEntry, user: LoggedChange["user"]): LoggedChange {
  const { id, action, actionName, at, before, after, secretChanged } = entry;
  const named = resource.title.flatMap(({ name }) => (after[name] ?? before[name] ?? []) as string | []);
  const changes = changedNames(entry).map(
    (name) => [name, { from: before[name] ?? null, to: after[name] ?? null }] as const,
  );
  return {
    id,
    resource: resource.path,
    recordId: resource.key.fromText(entry.recordId),
    title: named.join(" ") || entry.recordId,
    action,
    ...(actionName && { actionName, actionLabel: resource.actions.get(actionName)?.label ?? sentenceCase(actionName) }),
    at,
    user,
    changes: Object.fromEntries(changes),
    secretChanged,
  };
}
