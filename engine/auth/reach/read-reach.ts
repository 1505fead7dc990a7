// What some records on the way from accounts to roles have to do with: the roles that they give, and who gets those.
// Each statement starts from those records and returns distinct values, so its cost does not grow with other accounts.
import { raw, type Sql, sql, type SqlText } from "../../db/sql.js";
import type { AccountsModel, RoleSource } from "../../model/accounts-model.js";
import type { BelongsToRelation, ResourceModel } from "../../model/model.js";
import { roleNamesIn } from "../../model/role-names.js";
import { type RolePlace, withLastingFilter } from "../../model/role-places.js";
import type { Caller, Context } from "../../records/context.js";
import { ALWAYS, hasId, NEVER } from "../../records/plan/condition.js";
import { tenantRows } from "../../records/plan/tenant-rows.js";
import { SqlBuilder } from "../../records/sql/builder.js";
import { chunksOf } from "../../records/sql/chunks.js";
import { conditionSql } from "../../records/sql/where.js";
import { digestOfName, joinRoles } from "../stored-roles.js";

/** Records by their ids as text, or by those of the records to which they point `through` a relation. */
export interface Rows {
  readonly ids: readonly string[];
  readonly through?: BelongsToRelation;
}

/** The accounts of one kind, with one of their stored values' roles. */
export interface Holders {
  readonly isCaller: boolean;
  readonly isInTenant: boolean;
  readonly roles: readonly string[];
}

function isAmong(builder: SqlBuilder, alias: SqlText, resource: ResourceModel, { ids, through }: Rows): Sql {
  return (through ? builder.targetId(through, alias) : builder.id(resource, alias)).isAmong(ids);
}

const inChunks = (rows: Rows): Rows[] => chunksOf([...rows.ids]).map((ids) => ({ ...rows, ids }));

const part = (source: RoleSource, from: number, to?: number): RoleSource => ({
  ...source,
  path: source.path.slice(from, to),
  membershipFilter: undefined,
});

const nameColumns = (builder: SqlBuilder, alias: SqlText, source: RoleSource): Sql =>
  sql`${raw(builder.read(alias, source.name))} as c0, ${digestOfName(builder, alias, source)} as c1`;

/** The roles to which the records lead. Undefined where there is no such record. */
export async function rolesGiven({ db }: Context, place: RolePlace, rows: Rows): Promise<string[] | undefined> {
  const { source, depth, resource } = place;
  let roles: string[] | undefined;
  for (const chunk of inChunks(rows)) {
    const builder = new SqlBuilder(db.dialect);
    const alias = builder.alias();
    const far = joinRoles(builder, alias, part(source, depth), "left join");
    const found = await db.query(sql`select distinct ${nameColumns(builder, far.alias, source)}
      from ${builder.table(resource, alias)}${far.joins}
      where ${isAmong(builder, alias, resource, chunk)} ${raw(db.dialect.lockForLatest)}`);
    if (found.length > 0) roles = [...(roles ?? []), ...found.flatMap(([stored]) => roleNamesIn(source, stored))];
  }
  return roles;
}

/** The accounts that lead to the records, with all of their roles. */
export async function holdersThrough(
  { db }: Context,
  { users, roleSources }: AccountsModel,
  caller: Caller,
  { source, depth, resource }: RolePlace,
  rows: Rows,
): Promise<Holders[]> {
  const tests = [caller.user ? hasId(users, caller.user.id) : NEVER, tenantRows(caller, users) ?? ALWAYS];
  const holders: Holders[] = [];
  for (const chunk of inChunks(rows)) {
    for (const held of roleSources) {
      const builder = new SqlBuilder(db.dialect);
      const alias = builder.alias();
      const near = joinRoles(builder, alias, part(source, 0, depth), "join");
      const far = joinRoles(builder, alias, withLastingFilter(held), "left join");
      const [isCaller, isInTenant] = tests.map(
        (test) => sql`case when ${conditionSql(builder, alias, test)} then '1' end`,
      ) as [Sql, Sql];
      const found = await db.query(sql`select distinct ${nameColumns(builder, far.alias, held)},
        ${isCaller} as c2, ${isInTenant} as c3 from ${builder.table(users, alias)}${near.joins}${far.joins}
        where ${isAmong(builder, near.alias, resource, chunk)} ${raw(db.dialect.lockForLatest)}`);
      for (const [stored, , own, inside] of found)
        holders.push({ isCaller: own === "1", isInTenant: inside === "1", roles: roleNamesIn(held, stored) });
    }
  }
  return holders;
}
