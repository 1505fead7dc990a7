// What Haricot's own commands write to give an account roles or to enable it, whatever the shape of its tables.
import type { AccountFilter, AccountsModel, RoleSource } from "../../model/accounts-model.js";
import { SetupError } from "../../model/errors.js";
import { TextValue } from "../../model/field-type.js";
import { isObject } from "../../model/is-object.js";
import type { ResourceModel } from "../../model/model.js";
import { listedNames } from "../../model/role-names.js";
import { ADMIN_ROLE, canonicalRole } from "../../model/rules.js";
import type { RecordData } from "../../records/context.js";
import { filterNow } from "../../records/plan/account-filters.js";
import { rolesNamed, type StoredRole } from "../stored-roles.js";

/** The choices of a field that takes no other names. */
export function choicesOf({ name: { type } }: RoleSource): readonly string[] | undefined {
  if (type.name === "boolean") return [ADMIN_ROLE];
  return type.name === "enum" ? (type.rules.values as string[]) : undefined;
}

/** A role's name as the table has it, or would have it. Undefined where its field cannot hold that role. */
export function spellRole(source: RoleSource, stored: readonly StoredRole[], role: string): string | undefined {
  const own = stored.filter(({ field }) => field === source.name);
  const choices = choicesOf(source);
  const known = rolesNamed(own, [role])[0]?.name ?? choices?.find((choice) => canonicalRole(choice) === role);
  if (known !== undefined || choices) return known;
  const names = own.map(({ name }) => name);
  if (names.some((name) => name.startsWith("ROLE_"))) return `ROLE_${role}`;
  if (!source.holder.existing) return role;
  // Spring Security's hasRole looks for the prefix.
  if (names.length === 0) return /authorit/i.test(source.holder.name) ? `ROLE_${role}` : role;
  return names.every((name) => name === name.toLowerCase()) ? role.toLowerCase() : role;
}

function onlyOne<T>({ users }: AccountsModel, roles: readonly T[]): T | undefined {
  if (roles.length > 1) throw new SetupError(`A ${users.name} has one role. Give only one.`);
  return roles[0];
}

function ownFieldValue(
  accounts: AccountsModel,
  stored: readonly StoredRole[],
  names: readonly string[],
  current: unknown,
): unknown {
  const { name: field } = accounts.roleSources[0];
  if (field.type.name === "boolean") return true;
  if (field.type.operators.includes("contains")) {
    const ids = stored.map(({ id }) => id);
    const holdsLists = new Set(ids).size < ids.length || /s$/i.test(field.name);
    if (holdsLists) return [...listedNames(typeof current === "string" ? current : ""), ...names].join(",");
  } else if (field.type.column.kind !== "enum" && field.type.name !== "integer")
    return [...(Array.isArray(current) ? (current as unknown[]) : []), ...names];
  return new TextValue(onlyOne(accounts, names) ?? "");
}

/** The data of a write that gives an account roles which it lacks. Where it has room for one, that is replaced. */
export function roleData(
  accounts: AccountsModel,
  stored: readonly StoredRole[],
  roles: readonly string[],
  current: RecordData = {},
): RecordData {
  if (roles.length === 0) return {};
  const [source] = accounts.roleSources;
  const { path, name: field, shared } = source;
  const own = stored.filter((role) => role.field === field);
  const given = roles.map((role) => {
    const found = shared ? rolesNamed(own, [role])[0]?.id : spellRole(source, own, role);
    if (found === undefined) throw new SetupError(`${source.holder.name}.${field.name} cannot hold the role ${role}.`);
    return found;
  });
  const [first, second, ...more] = path;
  if (!first) return { [field.name]: ownFieldValue(accounts, own, given.map(String), current[field.name]) };
  if (first.kind === "manyToMany" && !second)
    return { [first.idsName]: [...new Set([...((current[first.idsName] ?? []) as unknown[]), ...given])] };
  if (first.kind === "belongsTo" && !second) return { [first.field.name]: onlyOne(accounts, given) };
  const counting = dataMatching(first.target, source.membershipFilter);
  if (first.kind === "hasMany" && !second)
    return { [first.name]: given.map((name) => ({ ...counting, [field.name]: new TextValue(String(name)) })) };
  if (first.kind === "hasMany" && second?.kind === "belongsTo" && more.length === 0)
    return { [first.name]: given.map((id) => ({ ...counting, [second.field.name]: id })) };
  const way = path.map(({ name }) => name).join(".");
  throw new SetupError(`Roles come through ${accounts.users.name}.${way}, so write those records to give one.`);
}

function valueMatching(comparison: unknown): unknown {
  if (!isObject(comparison)) return Array.isArray(comparison) ? comparison[0] : comparison;
  if (comparison.isNull === true) return null;
  if (typeof comparison.ne === "boolean") return !comparison.ne;
  return comparison.eq ?? (Array.isArray(comparison.in) ? comparison.in[0] : undefined);
}

function valuesMatching(resource: ResourceModel, filter: unknown): [string, unknown][] {
  return Object.entries(isObject(filter) ? filter : {}).flatMap(([name, part]): [string, unknown][] => {
    if (Array.isArray(part) && (name === "and" || name === "or"))
      return part.slice(0, name === "or" ? 1 : undefined).flatMap((one) => valuesMatching(resource, one));
    const value = resource.members.get(name)?.kind === "field" ? valueMatching(part) : undefined;
    return value === undefined ? [] : [[name, value]];
  });
}

/** The values that make a record match a filter, as far as that names them. */
export function dataMatching(resource: ResourceModel, filter: AccountFilter | undefined): RecordData {
  return Object.fromEntries(valuesMatching(resource, filter && filterNow(filter)));
}

/** The values that let an account sign in, as far as the filter names them. */
export function enablingData(accounts: AccountsModel): RecordData {
  const { enabled, enabledFilter } = accounts;
  if (enabled) return { [enabled.name]: true };
  return dataMatching(accounts.users, enabledFilter);
}
