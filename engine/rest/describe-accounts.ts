// What `/api/meta` adds for the panel where accounts have tenants or grants.
import { raw, sql } from "../db/sql.js";
import type { AccountsModel } from "../model/accounts-model.js";
import { keyNameOf } from "../model/lookups.js";
import type { FieldMeta, Meta, ResourceMeta, TenantsMeta } from "../model/meta.js";
import type { Field, Relation } from "../model/model.js";
import type { Id } from "../model/record-types.js";
import { givingPlace, type RolePlace } from "../model/role-places.js";
import { canonicalRole } from "../model/rules.js";
import { isTenantClass, tenantValue } from "../model/tenancy.js";
import { asSystem, type Context } from "../records/context.js";
import { getRecord } from "../records/get.js";
import { passes, plannedFilter, scopeAsTarget } from "../records/plan/access.js";
import { givableRoles, withinRoles } from "../records/plan/grants.js";
import { seesAllTenants, tenantOf } from "../records/plan/tenant-rows.js";
import { SqlBuilder } from "../records/sql/builder.js";
import { andCondition, conditionSql } from "../records/sql/where.js";

/** With more than this to choose from, a picker offers all that the caller can see. */
const MOST_GIVABLE = 200;

async function describeTenants(context: Context, { users }: AccountsModel, field: Field): Promise<TenantsMeta> {
  const { caller, engine } = context;
  const resource = engine.model.resources.find(isTenantClass);
  const tenant = tenantOf(caller);
  const described = {
    label: resource?.label ?? "Tenant",
    pluralLabel: resource?.pluralLabel ?? "Tenants",
    resource: resource?.path,
    accounts: { resource: users.path, field: field.name },
    mayChoose: caller.choseTenant === true || seesAllTenants(caller),
  };
  if (tenant === undefined) return described;
  if (!resource) return { ...described, name: String(tenant) };
  // Everybody is told the name of their own tenant, also where they may not read its record.
  const fields = resource.title.filter(({ access }) => passes(caller, access.read)).map(({ name }) => name);
  const record = await getRecord(asSystem(context), resource, tenantValue(resource.key.idField, tenant), { fields });
  const title = fields.flatMap((name) => (record?.[name] ?? []) as string | []).join(" ");
  return { ...described, name: record ? title || `#${tenant}` : undefined };
}

async function givableIds(
  { db, caller }: Context,
  accounts: AccountsModel,
  place: RolePlace,
  names: readonly string[],
): Promise<Id[] | undefined> {
  const { resource } = place;
  const scope = scopeAsTarget(caller, resource);
  if (!scope) return undefined;
  const builder = new SqlBuilder(db.dialect);
  const alias = builder.alias();
  const rows = await db.query(sql`select ${raw(builder.id(resource, alias).text)} as c0
    from ${builder.table(resource, alias)}
    where ${conditionSql(builder, alias, withinRoles(accounts, place, names, plannedFilter))}
    ${andCondition(builder, alias, scope.rows)} limit ${raw(MOST_GIVABLE + 1)}`);
  return rows.length > MOST_GIVABLE ? undefined : rows.map(([id]) => resource.key.fromText(id ?? "") as Id);
}

/** For each relation or field through which roles are given: the ids or the names that this caller may put there. */
async function givableBy(context: Context, accounts: AccountsModel): Promise<Map<Field | Relation, readonly Id[]>> {
  const names = context.caller.user && givableRoles(accounts, context.caller);
  const givable = new Map<Field | Relation, readonly Id[]>();
  if (!names) return givable;
  for (const source of accounts.roleSources) {
    const place = givingPlace(accounts, source);
    const relation = place && source.path[place.depth - 1];
    if (!relation) {
      const choices = (source.name.type.rules.values ?? names) as readonly string[];
      givable.set(
        source.name,
        choices.filter((choice) => names.includes(canonicalRole(choice))),
      );
    } else {
      const ids = await givableIds(context, accounts, place, names);
      if (ids) givable.set(relation, ids);
    }
  }
  return givable;
}

const roleMembers = ({ roleSources }: AccountsModel): string[] =>
  roleSources.map(({ path: [first], name }) =>
    first?.kind === "hasMany" ? first.name : first ? keyNameOf(first) : name.name,
  );

export async function withAccounts(context: Context, accounts: AccountsModel, meta: Meta): Promise<Meta> {
  const { caller, engine } = context;
  if (!caller.user) return meta;
  const givable = await givableBy(context, accounts);
  const isConfined = !seesAllTenants(caller);

  function marked(described: ResourceMeta): ResourceMeta {
    const members = engine.model.byPath.get(described.path)?.members;
    const givableIn = (name: string): readonly Id[] | undefined => {
      const member = members?.get(name);
      return member && givable.get(member);
    };
    const fields = described.fields.map((field): FieldMeta => ({
      ...field,
      givable: givableIn(field.name),
      implied: (isConfined && field.stamp === "tenant") || undefined,
    }));
    return {
      ...described,
      ownRoles:
        described.path === accounts.users.path && givableRoles(accounts, caller) ? roleMembers(accounts) : undefined,
      fields,
      relations: described.relations.map((one) => ({ ...one, givable: givableIn(one.name) })),
    };
  }
  const tenants = accounts.tenant && (await describeTenants(context, accounts, accounts.tenant));
  return { ...meta, tenants, resources: meta.resources.map(marked) };
}
