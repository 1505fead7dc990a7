// Who may run an action, and on which records.
import { type ActionModel, subjectOf } from "../../model/actions.js";
import { type Message, msg, pluralOf } from "../../model/message.js";
import type { ResourceModel } from "../../model/model.js";
import { quote } from "../../model/suggest.js";
import type { Caller } from "../context.js";
import { deniedByRule, type Permission, permissionBy, plannedFilter, readOnlyTokenError } from "./access.js";
import type { AccessScope } from "./access-scope.js";
import { activeRows, archivedRows } from "./archived.js";
import { allOf, ALWAYS, type Condition, NEVER } from "./condition.js";
import { unreservedRows } from "./reserved-rows.js";
import { asWriter } from "./shared-writes.js";

export function actionPermission(caller: Caller, { resource, access }: ActionModel): Permission | undefined {
  if (caller.readOnly && !caller.system) return undefined;
  return permissionBy(asWriter(caller, resource), resource, access);
}

/** Whether the caller's roles admit them to the action, be it with a read-only token. */
export const isAdmittedTo = (caller: Caller, action: ActionModel): boolean =>
  actionPermission({ ...caller, readOnly: false }, action) !== undefined;

export const unknownAction = (resource: ResourceModel, name: string): Message =>
  msg`action.unknown: ${{ resource: resource.name }} has no action ${{ name: quote(name) }}.`;

/** `what` completes "Sign in to". */
export const actionDenied = (caller: Caller, { resource, access }: ActionModel, what: Message): Error =>
  deniedByRule(caller, resource, access, what);

export function requireAction(caller: Caller, action: ActionModel): Permission {
  const permission = actionPermission(caller, action);
  if (permission) return permission;
  if (caller.readOnly) throw readOnlyTokenError();
  const [name, labels] = [action.label, pluralOf(action.resource)];
  throw actionDenied(caller, action, msg`action.run: use "${{ name }}" on ${{ labels }}`);
}

/** The records for which `when` holds. Like a row rule, it may look at what its caller may not. */
export function readyRows({ user, rolesOnly }: Caller, action: ActionModel): Condition | undefined {
  const { name, resource, when, builtIn } = action;
  if (builtIn) return name === "archive" ? activeRows(resource) : archivedRows(resource);
  if (!when) return undefined;
  const asked = rolesOnly ? undefined : user;
  // One that takes no user, such as a test of today's date, holds for guests and the system too.
  const filter: unknown = typeof when === "function" ? (asked || when.length === 0) && when(asked) : when;
  if (!filter) return NEVER;
  try {
    return plannedFilter(resource, filter);
  } catch (error) {
    const reason = (error as Error).message.replace(/^.*? no valid filter\. /, "");
    throw new Error(`${subjectOf(action)} has a when that is no valid filter. ${reason}`, {
      cause: error,
    });
  }
}

/** By name, for each action that the caller may run on some record: the records on which it would work. */
export function openActions({ resource, actor }: AccessScope): Record<string, Condition> {
  const open: Record<string, Condition> = {};
  for (const action of resource.actions.values()) {
    const permission = actor && action.on !== "resource" && actionPermission(actor, action);
    if (!permission) continue;
    const unreserved = action.set && unreservedRows(actor, resource, plannedFilter);
    open[action.name] = allOf(permission.rows, unreserved, readyRows(actor, action)) ?? ALWAYS;
  }
  return open;
}
