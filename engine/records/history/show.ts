// Entries as one caller may read them.
import type { Value } from "../../model/field-type.js";
import type { Context, RecordData } from "../context.js";
import { passes, scopeAsTarget } from "../plan/access.js";
import { type Content, contentOf, idOnly } from "../plan/selection.js";
import type { AccessScope } from "../plan/access-scope.js";
import { readByIds } from "../read-by-ids.js";
import { changedNames, type LogEntry } from "./entries.js";

type IdList = Content["idLists"][number];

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
  readonly at: string;
  /** Null for the system, and for an account that the caller may not see. */
  readonly user: { readonly id: Value | null; readonly username: string | null } | null;
  readonly changes: Readonly<Record<string, { readonly from: unknown; readonly to: unknown }>>;
  /** A password changed. Neither value is kept. */
  readonly secretChanged: boolean;
}

/** The ids that the entries have in one of their lists, on either side. */
export const linkedIds = (entries: readonly LogEntry[], name: string): Value[] =>
  entries.flatMap(({ before, after }) => [before[name] ?? [], after[name] ?? []].flat() as Value[]);

/** With those of its fields and id lists that are named, and in each list the ids that `isSeen`. */
export function narrowTo(
  entry: LogEntry,
  { fields, idLists }: Content,
  isSeen: (list: IdList, id: Value) => boolean,
): LogEntry {
  function shown(record: RecordData): RecordData {
    const kept: RecordData = {};
    for (const { name } of fields) if (name in record) kept[name] = record[name];
    for (const list of idLists)
      if (list.key in record) kept[list.key] = (record[list.key] as Value[]).filter((id) => isSeen(list, id));
    return kept;
  }
  return { ...entry, before: shown(entry.before), after: shown(entry.after) };
}

/** Without the fields that the caller may not read, and without links to records that they cannot see. */
export async function narrow(context: Context, scope: AccessScope, entries: readonly LogEntry[]): Promise<LogEntry[]> {
  const content = contentOf(scope);
  const seen = new Map<string, Set<unknown>>();
  for (const { key, relation, where: rows } of content.idLists) {
    const targets = rows && (await readByIds(context, idOnly(relation.target), linkedIds(entries, key), { rows }));
    if (targets) seen.set(key, new Set(targets.map(({ id }) => id)));
  }
  return entries.map((entry) => narrowTo(entry, content, ({ key }, id) => seen.get(key)?.has(id) ?? true));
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
  const writable = Object.entries(narrowed?.after ?? {}).filter(([name]) =>
    passes(context.caller, (members.get(name) ?? idLists.get(name))?.access.write),
  );
  return Object.fromEntries(writable);
}

function authorOf({ caller, engine }: Context, { userId, username }: LogEntry): LoggedChange["user"] {
  const { accounts } = engine.model;
  if (!accounts || userId === null) return null;
  const scope = scopeAsTarget(caller, accounts.users);
  const isShown = String(caller.user?.id) === userId || (scope && !scope.rows && scope.canRead(accounts.username));
  return isShown ? { id: accounts.users.id.type.fromStored(userId), username } : null;
}

/** Takes an entry that has been narrowed. */
export function show(context: Context, scope: Pick<AccessScope, "resource">, entry: LogEntry): LoggedChange {
  const { resource } = scope;
  const { id, action, at, before, after, secretChanged } = entry;
  const named = resource.title.flatMap(({ name }) => (after[name] ?? before[name] ?? []) as string | []);
  const changes = changedNames(entry).map(
    (name) => [name, { from: before[name] ?? null, to: after[name] ?? null }] as const,
  );
  return {
    id,
    resource: resource.path,
    recordId: resource.id.type.fromStored(entry.recordId),
    title: named.join(" ") || entry.recordId,
    action,
    at,
    user: authorOf(context, entry),
    changes: Object.fromEntries(changes),
    secretChanged,
  };
}
