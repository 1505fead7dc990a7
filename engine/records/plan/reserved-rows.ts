// The accounts and roles that a caller may not write, whatever the access rules say.
import type { AccountsModel, RoleSource } from "../../model/accounts-model.js";
import type { Field, ResourceModel } from "../../model/model.js";
import { placesOf } from "../../model/role-places.js";
import { ADMIN_ROLE, canonicalRole } from "../../model/rules.js";
import type { Caller } from "../context.js";
import { along, ALWAYS, type Condition, hasId, NEVER } from "./condition.js";
import { givableRoles, ofAccount, type PlanFilter, withinRoles } from "./grants.js";
import { seesAllTenants } from "./tenant-rows.js";

/** The roles that the caller may not give, take or change, and whose holders' accounts they may not write. */
export function reservedRoles({ adminRoles }: AccountsModel, caller: Caller): readonly string[] {
  return caller.system || caller.user?.roles.includes(ADMIN_ROLE) ? [] : adminRoles;
}

function ignoringCase(field: Field): Field {
  const { column } = field.type;
  const length = "length" in column ? (column.length ?? 255) : 255;
  return { ...field, type: { ...field.type, column: { kind: "varchar", length, ignoreCase: true } } };
}

function namesOneOf({ name: field }: RoleSource, roles: readonly string[]): Condition {
  const { type } = field;
  if (type.name === "boolean") return { kind: "eq", field, value: true };
  if (type.column.kind === "varchar" || type.column.kind === "text")
    return { kind: "in", field: ignoringCase(field), values: roles.flatMap((name) => [name, `ROLE_${name}`]) };
  const choices = type.column.kind === "enum" ? (type.rules.values as string[]) : [];
  return { kind: "in", field, values: choices.filter((choice) => roles.includes(canonicalRole(choice))) };
}

function withoutAdministrators(accounts: AccountsModel, resource: ResourceModel): Condition | undefined {
  const parts = accounts.roleSources.flatMap((source) => {
    const named = namesOneOf(source, accounts.adminRoles);
    if (resource !== accounts.users) return resource === source.holder ? named : [];
    return along(source.path, named);
  });
  return parts.length > 0 ? { kind: "not", part: { kind: "or", parts } } : undefined;
}

function withinGrants(caller: Caller, accounts: AccountsModel, resource: ResourceModel, plan: PlanFilter): Condition {
  const names = givableRoles(accounts, caller) ?? [];
  const isOwn = caller.user && !caller.rolesOnly ? hasId(accounts.users, caller.user.id) : NEVER;
  const parts = placesOf(accounts, resource).map((place): Condition => {
    const open = withinRoles(accounts, place, names, plan);
    if (place.depth === 0) return { kind: "or", parts: [isOwn, open] };
    if (place.isPersonal) return { kind: "and", parts: [open, { kind: "not", part: ofAccount(place, isOwn) }] };
    // A group's other fields can be written whatever roles it gives.
    return place.depth === place.source.path.length ? open : ALWAYS;
  });
  return { kind: "and", parts };
}

/** Whether it holds roles or groups that all tenants share, while the caller is kept to one of them. */
export function isSharedByTenants(caller: Caller, resource: ResourceModel): boolean {
  const { accounts, tenancy } = resource;
  if (!accounts?.tenant || tenancy || caller.system || caller.choseTenant || seesAllTenants(caller)) return false;
  return placesOf(accounts, resource).some(({ isPersonal }) => !isPersonal);
}

/**
 * The rows that are not reserved, if any are. It tells clients what to offer. The accounts' guard does the refusing,
 * since it also knows a name in a list, or with stray spaces, which SQL compares differently on each database.
 */
export function unreservedRows(
  caller: Caller,
  resource: ResourceModel,
  plan: PlanFilter = () => ALWAYS,
): Condition | undefined {
  const { accounts } = resource;
  if (isSharedByTenants(caller, resource)) return NEVER;
  if (!accounts || reservedRoles(accounts, caller).length === 0) return undefined;
  return accounts.grants ? withinGrants(caller, accounts, resource, plan) : withoutAdministrators(accounts, resource);
}
