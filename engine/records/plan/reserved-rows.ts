// The accounts and roles that a caller may not write, whatever the access rules say.
import type { AccountsModel, Field, ResourceModel, RoleSource } from "../../model/model.js";
import { ADMIN_ROLE, canonicalRole } from "../../model/rules.js";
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

function namesOneOf({ name: field }: RoleSource, roles: readonly string[]): Condition {
  const { type } = field;
  if (type.name === "boolean") return { kind: "eq", field, value: true };
  if (type.column.kind === "varchar" || type.column.kind === "text")
    return { kind: "in", field: ignoringCase(field), values: roles.flatMap((name) => [name, `ROLE_${name}`]) };
  const choices = type.column.kind === "enum" ? (type.rules.values as string[]) : [];
  return { kind: "in", field, values: choices.filter((choice) => roles.includes(canonicalRole(choice))) };
}

/**
 * The rows that are not reserved, if any are. It tells clients what to offer. The accounts' guard does the refusing,
 * since it also knows a name in a list, or with stray spaces, which SQL compares differently on each database.
 */
export function unreservedRows(caller: Caller, resource: ResourceModel): Condition | undefined {
  const { accounts } = resource;
  const names = accounts ? reservedRoles(accounts, caller) : [];
  if (!accounts || names.length === 0) return undefined;
  const parts = accounts.roleSources.flatMap((source) => {
    const named = namesOneOf(source, names);
    if (resource !== accounts.users) return resource === source.holder ? named : [];
    return source.path.reduceRight<Condition>((where, relation) => ({ kind: "related", relation, where }), named);
  });
  return { kind: "not", part: { kind: "or", parts } };
}
