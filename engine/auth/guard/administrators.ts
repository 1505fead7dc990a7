import { join, raw, type Sql, sql, type SqlText, sqlText } from "../../db/sql.js";
import type { AccountsModel, RoleSource } from "../../model/accounts-model.js";
import { apiError, msg } from "../../model/message.js";
import type { Id } from "../../model/record-types.js";
import type { Context } from "../../records/context.js";
import { enabledAccounts, enabledRoles } from "../../records/plan/account-filters.js";
import { allOf, type Condition, hasId, hasIdIn } from "../../records/plan/condition.js";
import { SqlBuilder } from "../../records/sql/builder.js";
import { andCondition, conditionSql } from "../../records/sql/where.js";
import { digestOfName, joinRoles, rolesNamed, type StoredRole } from "../stored-roles.js";

interface Holders {
  /** `from … where …`, with a row for each of the roles that an account holds. */
  readonly rows: Sql;
  readonly builder: SqlBuilder;
  /** Where the account stands, and where the role does. */
  readonly alias: SqlText;
  readonly roleAlias: SqlText;
  readonly source: RoleSource;
}

/** The accounts that hold one of the roles, for each way of holding one. They are joins, so that a lock takes every row. */
export function holdersOf({ db }: Context, accounts: AccountsModel, roles: readonly StoredRole[]): Holders[] {
  return accounts.roleSources.flatMap((source): Holders | [] => {
    const ids = roles.filter(({ field }) => field === source.name).map(({ id }) => id);
    if (ids.length === 0) return [];
    const builder = new SqlBuilder(db.dialect);
    const alias = builder.alias();
    const { alias: roleAlias, joins } = joinRoles(builder, alias, source, "join");
    const isHeld = source.shared
      ? conditionSql(builder, roleAlias, hasIdIn(source.holder, ids))
      : sql`${digestOfName(builder, roleAlias, source)} in (${join(ids.map((id) => sql`${String(id)}`))})`;
    const rows = sql`from ${builder.table(accounts.users, alias)}${joins} where ${isHeld}`;
    return { rows, builder, alias, roleAlias, source };
  });
}

/**
 * Whether one can sign in: any, or the one with that `id`. With `lock` the read is of the latest rows, even in a
 * transaction that keeps to an earlier snapshot, as MySQL's do over the Data API.
 */
export async function anyAdministrator(
  context: Context,
  accounts: AccountsModel,
  roles: readonly StoredRole[],
  { lock = false, id, among }: { readonly lock?: boolean; readonly id?: Id; readonly among?: Condition } = {},
): Promise<boolean> {
  const { db } = context;
  const { users, adminRoles } = accounts;
  for (const { rows, builder, alias, roleAlias, source } of holdersOf(
    context,
    accounts,
    rolesNamed(roles, adminRoles),
  )) {
    const wanted = allOf(enabledAccounts(accounts), id === undefined ? undefined : hasId(users, id), among);
    const counts = andCondition(builder, roleAlias, enabledRoles(accounts, source));
    const found = await db.query(sql`select ${raw(builder.id(users, alias).text)} as c0
    ${rows}${counts}${andCondition(builder, alias, wanted)} limit 1${raw(lock ? sqlText` ${db.dialect.lockForChange}` : "")}`);
    if (found.length > 0) return true;
  }
  return false;
}

/** Call it before a write. It gives the check for afterwards: the last administrator remains, and the last who sees all tenants. */
export async function keepAdministrator(
  context: Context,
  accounts: AccountsModel,
  before: readonly StoredRole[],
): Promise<((after: readonly StoredRole[]) => Promise<void>) | undefined> {
  const { tenant } = accounts;
  const ofAll: Condition[] = tenant && !tenant.required ? [{ kind: "isNull", field: tenant }] : [];
  for (const among of [...ofAll, undefined]) {
    if (!(await anyAdministrator(context, accounts, before, { lock: true, among }))) continue;
    return async (after) => {
      if (await anyAdministrator(context, accounts, after, { lock: true, among })) return;
      const message = among
        ? msg`account.lastOfAllTenants: That would leave no administrator who sees all tenants. Make another one with no tenant first.`
        : msg`account.lastAdministrator: That would leave no administrator. Make another account one first.`;
      throw apiError("CONFLICT", message);
    };
  }
  return undefined;
}
