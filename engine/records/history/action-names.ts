// The name of an action is the last key of an entry's new values. It names no column, so earlier releases pass over it.
import type { Executor } from "../../db/database.js";
import { TEXT } from "../../db/own-values.js";
import { type Sql, sql } from "../../db/sql.js";
import { isAdmittedTo } from "../plan/action-rules.js";
import type { AccessScope } from "../plan/access-scope.js";
import { changedNames, type LogEntry } from "./entries.js";

/** Room for the key and the longest name. */
const TAIL = 80;

const endOf = (name: string): string => `"$action":"${name}"}`;

export function withActionName(snapshot: string | null, name: string | undefined): string | null {
  if (name === undefined) return snapshot;
  return (snapshot === null ? "{" : `${snapshot.slice(0, -1)},`) + endOf(name);
}

/** The same in PostgreSQL. */
export const withActionNameSql = ({ dialect }: Executor, snapshot: Sql | undefined, name: string): Sql =>
  snapshot
    ? sql`left(${snapshot}, -1) || ${dialect.bind(`,${endOf(name)}`, TEXT)}`
    : dialect.bind(`{${endOf(name)}`, TEXT);

export const actionNameIn = (snapshot: string | null): string | undefined =>
  /[{,]"\$action":"(\w+)"\}$/.exec(snapshot?.slice(-TAIL) ?? "")?.[1];

/**
 * The name would tell what an action did to fields that the caller may not read. So where it changed only such fields,
 * and stamps, the name is for those who may run it. `narrowed` is the entry as the caller may read it.
 */
export function visibleActionName(
  { resource, actor }: AccessScope,
  entry: LogEntry,
  narrowed: LogEntry,
): string | undefined {
  const { actionName } = entry;
  if (actionName === undefined) return undefined;
  const isStamp = (name: string): boolean => resource.fields.some((field) => field.name === name && field.stamp);
  const [all, shown] = [entry, narrowed].map((one) => changedNames(one).filter((name) => !isStamp(name)));
  if (shown?.length || !all?.length) return actionName;
  const action = resource.actions.get(actionName);
  return actor && action && isAdmittedTo(actor, action) ? actionName : undefined;
}
