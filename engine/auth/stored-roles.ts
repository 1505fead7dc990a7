// The roles that the database has: the records of a role table, or the names that stand beside the accounts.
import { empty, raw, type Sql, sql, type SqlText, sqlText } from "../db/sql.js";
import type { AccountsModel, RoleSource } from "../model/accounts-model.js";
import type { Field } from "../model/model.js";
import type { Id } from "../model/record-types.js";
import { roleNamesIn } from "../model/role-names.js";
import { canonicalRole } from "../model/rules.js";
import type { Context } from "../records/context.js";
import { enabledMemberships } from "../records/plan/account-filters.js";
import { SqlBuilder } from "../records/sql/builder.js";
import { andCondition } from "../records/sql/where.js";
import { lockValues } from "../records/write/steps/caseless-keys.js";

export interface StoredRole {
  /** A record's id. Where roles are no records, the digest of the value that names it. */
  readonly id: Id;
  readonly name: string;
  /** The field that holds the name. */
  readonly field: Field;
}

/** Joins what leads from the account at `alias` to the names of its roles, and says where those stand. */
export function joinRoles(
  builder: SqlBuilder,
  alias: SqlText,
  source: RoleSource,
  kind: "join" | "left join",
): { alias: SqlText; joins: Sql } {
  return source.path.reduce(
    (before, relation, step) => {
      const { alias: next, from, tie } = builder.follow(relation, before.alias);
      const tables = relation.kind === "manyToMany" ? sqlText`(${from})` : from;
      const counts = andCondition(builder, next, step === 0 ? enabledMemberships(source) : undefined);
      return { alias: next, joins: sql`${before.joins}${raw(sqlText` ${kind} ${tables} on ${tie}`)}${counts}` };
    },
    { alias, joins: empty },
  );
}

/** Names are told apart by a digest, since a collation may take "ädmin" for "admin". */
export function digestOfName(builder: SqlBuilder, alias: SqlText, { name }: RoleSource): Sql {
  return builder.dialect.digest([raw(builder.read(alias, name))]);
}

async function readRecords({ db }: Context, { holder, name: field }: RoleSource, lock: boolean): Promise<StoredRole[]> {
  const builder = new SqlBuilder(db.dialect);
  const alias = builder.alias();
  const columns = raw(sqlText`${builder.id(holder, alias).text} as c0, ${builder.read(alias, field)} as c1`);
  const order = raw(sqlText`order by ${builder.id(holder, alias).list}${lock ? " for update" : ""}`);
  const rows = await db.query(sql`select ${columns} from ${builder.table(holder, alias)} ${order}`);
  return rows.map(([id, name]) => ({ id: holder.key.fromText(id ?? "") as Id, name: name ?? "", field }));
}

async function readNames({ db }: Context, source: RoleSource, lock: boolean): Promise<StoredRole[]> {
  const builder = new SqlBuilder(db.dialect);
  const alias = builder.alias();
  const [digest, text] = [digestOfName(builder, alias, source), raw(builder.read(alias, source.name))];
  const rows = await db.query(sql`select distinct ${digest} as c0, ${text} as c1
    from ${builder.table(source.holder, alias)} ${raw(lock ? db.dialect.lockForLatest : "")}`);
  return rows.flatMap(([id, stored]) =>
    roleNamesIn(source, stored).map((name) => ({ id: id ?? "", name, field: source.name })),
  );
}

/** Takes the lock that all writes to accounts share, and gives the role table's records. */
export async function lockRoleRecords(context: Context, { roleTable, password }: AccountsModel): Promise<StoredRole[]> {
  if (roleTable) return readRecords(context, roleTable, true);
  await lockValues(context.db, password, ["roles"]);
  return [];
}

/** With `lock`, other transactions that lock the roles wait for this one. */
export async function readRoles(context: Context, accounts: AccountsModel, lock = false): Promise<StoredRole[]> {
  const { roleTable, roleSources } = accounts;
  if (lock && !roleTable) await lockRoleRecords(context, accounts);
  // The role table first, since its lock is the one that is waited for.
  const sources = new Map([roleTable ?? [], roleSources].flat().map((source) => [source.name, source]));
  const roles: StoredRole[][] = [];
  for (const source of sources.values())
    roles.push(await (source.shared ? readRecords : readNames)(context, source, lock));
  return roles.flat();
}

export function rolesNamed(roles: readonly StoredRole[], names: readonly string[]): StoredRole[] {
  const wanted = new Set(names.map(canonicalRole));
  return roles.filter(({ name }) => wanted.has(canonicalRole(name)));
}

/** Those that are records of the role table. */
export function roleRecords({ roleTable }: AccountsModel, roles: readonly StoredRole[]): StoredRole[] {
  return roles.filter(({ field }) => field === roleTable?.name);
}
