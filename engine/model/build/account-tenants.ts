// What tenants mean for the accounts' own classes.
import type { AccountsModel } from "../accounts-model.js";
import type { Field, ResourceModel } from "../model.js";
import { rolePlaces } from "../role-places.js";
import type { Build } from "./unfinished.js";

/**
 * An administrator who sees all tenants has none, and only such a one can make the first. So Haricot's own table takes a
 * null there, and the accounts' steps require a tenant of everybody else. Gives whether they have to.
 */
export function makeRoomForAdministrators(users: ResourceModel, tenant: Field | undefined): boolean {
  const isKeyed = tenant !== undefined && (users.key.has(tenant) || tenant.shared === true);
  if (!tenant?.required || users.existing || isKeyed) return false;
  Object.assign(tenant, { required: false });
  return true;
}

/** A membership belongs to its account's tenant, with no line of its own. */
export function confineMemberships({ byClass }: Build, accounts: AccountsModel): void {
  for (const { source, depth, resource, isPersonal } of rolePlaces(accounts)) {
    const step = source.path[depth - 1];
    const [own, above] = [byClass.get(resource.class)?.resource, step?.source.tenancy];
    if (own && above && isPersonal && step?.kind === "hasMany" && !own.tenancy && !own.isShared)
      own.tenancy = { path: [step.inverse, ...above.path], field: above.field };
  }
}
