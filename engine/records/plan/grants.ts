// Which roles a caller may give, and the accounts, memberships and roles that `accounts.grants` opens to them.
import type { AccountsModel, RoleSource } from "../../model/accounts-model.js";
import type { ResourceModel } from "../../model/model.js";
import { placesOf, type RolePlace, withLastingFilter } from "../../model/role-places.js";
import { ADMIN_ROLE, canonicalRole } from "../../model/rules.js";
import type { Caller } from "../context.js";
import { allOf, along, ALWAYS, type Condition, NEVER } from "./condition.js";

/** Plans a filter of the application's own. */
export type PlanFilter = (resource: ResourceModel, filter: object) => Condition;

const givesAll = ({ system, user }: Caller): boolean => system === true || user?.roles.includes(ADMIN_ROLE) === true;

/** What `grants` lists for the caller's roles. Undefined where it sets no limit: for administrators, or if it is not declared. */
export function givableRoles({ grants }: AccountsModel, caller: Caller): string[] | undefined {
  if (!grants || givesAll(caller)) return undefined;
  return [...new Set(caller.user?.roles.flatMap((role) => grants.get(role) ?? []))].toSorted();
}

/** Whether the caller may give and take a role, and write its holders' accounts, wherever the access rules let them write. */
export function mayGiveRole(accounts: AccountsModel, caller: Caller, name: string): boolean {
  const role = canonicalRole(name);
  return givesAll(caller) || (givableRoles(accounts, caller)?.includes(role) ?? !accounts.adminRoles.includes(role));
}

/** The records at a place that lead to no other roles than these. */
function givingOnly(source: RoleSource, depth: number, names: readonly string[], plan: PlanFilter): Condition {
  const { path, name: field, membershipFilter } = withLastingFilter(source);
  const named: Condition =
    field.type.name === "boolean"
      ? { kind: "not", part: { kind: "eq", field, value: true } }
      : { kind: "onlyRoles", field, names };
  const [relation, ...rest] = path.slice(depth);
  if (!relation) return named;
  const counts = depth === 0 && membershipFilter ? plan(relation.target, membershipFilter) : undefined;
  const where = allOf(counts, along(rest, { kind: "not", part: named }));
  return { kind: "not", part: { kind: "related", relation, where } };
}

/** Moves a test of an account to one of its memberships. */
export function ofAccount({ source, depth }: RolePlace, test: Condition): Condition {
  const back = source.path.slice(0, depth).flatMap((step) => (step.kind === "hasMany" ? step.inverse : []));
  return along(back.toReversed(), test);
}

/** The records at a place that have to do with these roles alone. */
export function withinRoles(
  accounts: AccountsModel,
  place: RolePlace,
  names: readonly string[],
  plan: PlanFilter,
): Condition {
  const { source, depth, isPersonal } = place;
  if (!isPersonal) return givingOnly(source, depth, names, plan);
  const parts = accounts.roleSources.map((one) => givingOnly(one, 0, names, plan));
  return ofAccount(place, { kind: "and", parts });
}

/** The rows that `grants` opens. It adds nothing to what an administrator has. */
export function grantedRows(caller: Caller, resource: ResourceModel, plan: PlanFilter): Condition {
  const { accounts } = resource;
  const names = accounts && givableRoles(accounts, caller);
  if (!accounts || !names) return NEVER;
  const places = placesOf(accounts, resource);
  const parts = (resource === accounts.users ? places.slice(0, 1) : places).map((place) => {
    // A group that gives no role is none of a manager's business.
    const givesOne = place.isPersonal ? undefined : along(place.source.path.slice(place.depth));
    return allOf(withinRoles(accounts, place, names, plan), givesOne) ?? ALWAYS;
  });
  return { kind: "or", parts };
}
