// The accounts and roles that a caller may not write, whatever the access rules say.
import type { AccountsModel, Field, ResourceModel } from "../../model/model.js";
import { ADMIN_ROLE } from "../../model/rules.js";
import type { Caller } from "../context.js";
import type { Condition } from "./condition.js";

/** The roles that the caller may not give, take or change, and whose holders' accounts they may not write. */
export function reservedRoles({ adminRoles }: AccountsModel, caller: Caller): readonly string[] {
  return caller.system || caller.user?.roles.includes(ADMIN_ROLE) ? [] : adminRoles;
}

function ignoringCase(field: Field): Field {
  const { column } = field.type;
  const length = "length" in column ? (column.length ?? 255) : 255;
  return { ...field, type: { ...field.type, column: { kind: "varchar", length, ignoreCase: true } } };
}

/**
 * The rows that are not reserved, if any are. It tells clients what to offer. The accounts' guard does the refusing,
 * since it also knows a name with stray spaces, which SQL compares differently on each database.
 */
export function unreservedRows(caller: Caller, resource: ResourceModel): Condition | undefined {
  const { accounts } = resource;
  const names = accounts ? reservedRoles(accounts, caller) : [];
  if (!accounts || names.length === 0) return undefined;
  const values = names.flatMap((name) => [name, `ROLE_${name}`]);
  const named: Condition = { kind: "in", field: ignoringCase(accounts.roleName), values };
  const held: Condition = { kind: "related", relation: accounts.roles, where: named };
  return { kind: "not", part: resource === accounts.users ? held : named };
}
