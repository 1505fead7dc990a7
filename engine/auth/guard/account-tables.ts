// The tables that decide who may sign in and with which roles, and the resources that write them.
import type { AccountsModel } from "../../model/accounts-model.js";
import type { Relation, ResourceModel } from "../../model/model.js";
import { placesOf } from "../../model/role-places.js";
import { isSameTable, type TableRef } from "../../model/table-ref.js";
import { enabledAccounts, enabledMemberships, enabledRoles } from "../../records/plan/account-filters.js";
import { type Condition, partsOf } from "../../records/plan/condition.js";

function relationsIn(condition: Condition | undefined): Relation[] {
  if (!condition) return [];
  if (condition.kind === "related") return [condition.relation, ...relationsIn(condition.where)];
  if (condition.kind === "within") return [condition.relation, ...relationsIn(condition.tops)];
  if ("field" in condition) return [...(condition.field.derived?.follows ?? [])];
  return partsOf(condition).flatMap(relationsIn);
}

function tablesAlong({ users }: AccountsModel, relations: readonly Relation[]): TableRef[] {
  const links = relations.flatMap((relation) => (relation.kind === "manyToMany" ? relation.link.table : []));
  return [users.table, ...relations.map(({ target }) => target.table), ...links];
}

export function accountTables(accounts: AccountsModel): TableRef[] {
  return tablesAlong(accounts, [
    ...accounts.roleSources.flatMap((source) => [...source.path, ...relationsIn(enabledRoles(accounts, source))]),
    ...relationsIn(enabledMemberships(accounts.roleSources[0])),
    ...relationsIn(enabledAccounts(accounts)),
  ]);
}

/** Some MySQL servers ignore the case of a table's name, so another spelling may be a second way to the same rows. */
export function writesAnyOf(tables: readonly TableRef[], { table, idLists }: ResourceModel): boolean {
  return [table, ...[...idLists.values()].map(({ link }) => link.table)].some((written) =>
    tables.some((one) => isSameTable(one, written, (name) => name.toLowerCase())),
  );
}

/** It writes accounts or their roles under another spelling of their tables, where its rows cannot be judged. */
export function isSecondWay(accounts: AccountsModel, resource: ResourceModel): boolean {
  const relations = accounts.roleSources.flatMap(({ path }) => path);
  return placesOf(accounts, resource).length === 0 && writesAnyOf(tablesAlong(accounts, relations), resource);
}
