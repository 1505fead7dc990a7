// The one rule of tenants. `permissionBy` and `scopeAsTarget` join it into every permission and preview.
import type { ResourceModel } from "../../model/model.js";
import type { Id } from "../../model/record-types.js";
import { ADMIN_ROLE } from "../../model/rules.js";
import { holdsText, type Tenancy, tenantValue } from "../../model/tenancy.js";
import type { Caller } from "../context.js";
import { along, type Condition, NEVER } from "./condition.js";

/** The tenant that the caller's new records get. */
export const tenantOf = ({ tenant, user }: Caller): Id | undefined => tenant ?? user?.tenant ?? undefined;

/** The system, unless it acts inside one tenant, and an administrator who has no tenant and has chosen none. */
export function seesAllTenants(caller: Caller): boolean {
  if (caller.system) return !caller.confined;
  return tenantOf(caller) === undefined && caller.user?.roles.includes(ADMIN_ROLE) === true;
}

/** The records of one tenant. Those whose tenant is null are nobody's. */
export function rowsOfTenant(tenancy: Tenancy, tenant: Id): Condition {
  const { path, field } = tenancy;
  const value = tenantValue(field, tenant);
  return value === undefined ? NEVER : along(path, { kind: "eq", field, value, exact: holdsText(field) });
}

/** The rows to which the caller's tenant confines them. Undefined where it does not. */
export function tenantRows(caller: Caller, { tenancy }: ResourceModel): Condition | undefined {
  if (!tenancy || seesAllTenants(caller)) return undefined;
  const tenant = tenantOf(caller);
  return tenant === undefined ? NEVER : rowsOfTenant(tenancy, tenant);
}

/** Those rows and the ones that have no tenant, such as the account of an administrator who has chosen this one. */
export function rowsOfNoOtherTenant(caller: Caller, resource: ResourceModel): Condition | undefined {
  const [own, { tenancy }] = [tenantRows(caller, resource), resource];
  if (!own || !tenancy) return undefined;
  const hasTenant = along(tenancy.path, { kind: "not", part: { kind: "isNull", field: tenancy.field } });
  return { kind: "or", parts: [own, { kind: "not", part: hasTenant }] };
}
