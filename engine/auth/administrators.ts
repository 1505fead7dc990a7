import { raw, type Sql, sql, type SqlText, sqlText } from "../db/sql.js";
import type { AccountsModel } from "../model/model.js";
import type { Id } from "../model/record-types.js";
import { canonicalRole } from "../model/rules.js";
import type { Context } from "../records/context.js";
import { allOf, hasId, hasIdIn } from "../records/plan/condition.js";
import { SqlBuilder } from "../records/sql/builder.js";
import { andCondition, conditionSql } from "../records/sql/where.js";

export interface StoredRole {
  readonly id: Id;
  readonly name: string;
}

/** With `lock`, other transactions that lock the roles wait for this one. */
export async function readRoles(
  { db }: Context,
  { roles, roleName }: AccountsModel,
  lock = false,
): Promise<StoredRole[]> {
  const { target } = roles;
  const builder = new SqlBuilder(db.dialect);
  const alias = builder.alias();
  const columns = raw(sqlText`${builder.id(target, alias).text} as c0, ${builder.read(alias, roleName)} as c1`);
  const order = raw(sqlText`order by ${builder.id(target, alias).list}${lock ? " for update" : ""}`);
  const rows = await db.query(sql`select ${columns} from ${builder.table(target, alias)} ${order}`);
  return rows.map(([id, name]) => ({ id: target.key.fromText(id ?? "") as Id, name: name ?? "" }));
}

export function idsOfRole(roles: readonly StoredRole[], role: string): Id[] {
  return roles.filter(({ name }) => canonicalRole(name) === canonicalRole(role)).map(({ id }) => id);
}

export function idsOfRoles(roles: readonly StoredRole[], names: readonly string[]): Id[] {
  return names.flatMap((name) => idsOfRole(roles, name));
}

/** `from … where …` over the accounts at `alias` that hold one of the roles, with a row for each that they hold. */
export function holdersSql(
  builder: SqlBuilder,
  alias: SqlText,
  { users, roles }: AccountsModel,
  roleIds: readonly Id[],
): Sql {
  const held = builder.follow(roles, alias);
  const isHeld = conditionSql(builder, held.alias, hasIdIn(roles.target, roleIds));
  return sql`from ${builder.table(users, alias)} join (${raw(held.from)}) on ${raw(held.tie)} where ${isHeld}`;
}

/**
 * Whether one can sign in: any, or the one with that `id`. With `lock` the read is of the latest rows, even in a
 * transaction that keeps to an earlier snapshot, as MySQL's do over the Data API.
 */
export async function anyAdministrator(
  { db }: Context,
  accounts: AccountsModel,
  roles: readonly StoredRole[],
  { lock = false, id }: { readonly lock?: boolean; readonly id?: Id } = {},
): Promise<boolean> {
  const { users, enabled, adminRoles } = accounts;
  const builder = new SqlBuilder(db.dialect);
  const alias = builder.alias();
  const holders = holdersSql(builder, alias, accounts, idsOfRoles(roles, adminRoles));
  const wanted = allOf(
    enabled && { kind: "not", part: { kind: "eq", field: enabled, value: false } },
    id === undefined ? undefined : hasId(users, id),
  );
  const rows = await db.query(sql`select ${raw(builder.id(users, alias).text)} as c0
    ${holders}${andCondition(builder, alias, wanted)} limit 1${raw(lock ? sqlText` ${db.dialect.lockForChange}` : "")}`);
  return rows.length > 0;
}
