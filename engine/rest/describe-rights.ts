// Whether a role may act on all records, some or none, from the declarations alone: no row rule is called.
import type { RoleMeta } from "../model/meta.js";
import { CRUD_ACTIONS, type CrudAction, type Model, type ModelGrant, type ResourceModel } from "../model/model.js";
import { GRANTED_ROWS } from "../model/role-places.js";
import { ADMIN_ROLE, admits } from "../model/rules.js";
import type { Caller } from "../records/context.js";
import { createObstacle } from "../records/plan/access.js";
import { givableRoles } from "../records/plan/grants.js";
import { historyGrants, restoreRules } from "../records/plan/log-access.js";
import { isSharedByTenants, unreservedRows } from "../records/plan/reserved-rows.js";
import { asWriter } from "../records/plan/shared-writes.js";
import { seesAllTenants } from "../records/plan/tenant-rows.js";

const REACHES = ["none", "some", "all"] as const;
type Reach = (typeof REACHES)[number];

const narrowest = (...reaches: Reach[]): Reach => REACHES.find((one) => reaches.includes(one)) ?? "all";

export const hasReserved = (caller: Caller, resource: ResourceModel, action: CrudAction): boolean =>
  action !== "read" && unreservedRows(caller, resource) !== undefined;

function reachOf({ user }: Caller, rule: readonly ModelGrant[]): Reach {
  const grants = rule.filter((grant) => admits(grant, user));
  return grants.length === 0 ? "none" : grants.every(({ rows }) => rows) ? "some" : "all";
}

const actionReach = (
  caller: Caller,
  resource: ResourceModel,
  action: CrudAction,
  rule = resource.access[action],
): Reach =>
  action !== "read" && isSharedByTenants(caller, resource)
    ? "none"
    : narrowest(
        reachOf(action === "read" ? caller : asWriter(caller, resource), rule),
        hasReserved(caller, resource, action) ? "some" : "all",
      );

function historyReach(caller: Caller, resource: ResourceModel): Reach {
  return resource.history
    ? narrowest(reachOf(caller, resource.access.read), reachOf(caller, historyGrants(resource)))
    : "none";
}

export function restoreReach(caller: Caller, resource: ResourceModel): Reach {
  const { last, restored } = restoreRules(resource);
  const rules = restored ? [restored, last.flat()] : [last.flat()];
  // A deleted account has no roles left by which `grants` could judge it.
  const reaches = rules.map((rule) =>
    actionReach(
      caller,
      resource,
      "create",
      rule.filter(({ rows }) => rows !== GRANTED_ROWS),
    ),
  );
  return resource.history ? narrowest(reachOf(caller, resource.access.read), ...reaches) : "none";
}

/** By the action's name. One on a record needs the right to read that record too. */
function reachOfActions(caller: Caller, resource: ResourceModel, widest: Reach): Record<string, Reach> {
  const readable = narrowest(widest, reachOf(caller, resource.access.read));
  return Object.fromEntries(
    [...resource.actions.values()].map(({ name, on, access }) => {
      const allowed = isSharedByTenants(caller, resource) ? "none" : reachOf(asWriter(caller, resource), access);
      return [name, on === "resource" ? allowed : narrowest(allowed, readable)];
    }),
  );
}

export function describeRoles({ roles, resources, accounts }: Model): RoleMeta[] {
  const acting = resources.filter(({ actions }) => actions.size > 0);
  return [[null, []] as const, ...roles].map(([name, included]) => {
    // ADMIN is shown as it is with no tenant, and any other role as it is with one.
    const tenant = included.some((role) => role === ADMIN_ROLE) ? null : 0;
    const caller = { user: name === null ? undefined : { id: 0, username: "", roles: included, tenant } };
    const confined = (resource: ResourceModel, reach: Reach): Reach =>
      resource.tenancy && !seesAllTenants(caller) ? narrowest(reach, caller.user ? "some" : "none") : reach;
    const byPath = <T>(describe: (caller: Caller, resource: ResourceModel) => T): Record<string, T> =>
      Object.fromEntries(resources.map((resource) => [resource.path, describe(caller, resource)]));
    const reach = (resource: ResourceModel, action: CrudAction): Reach =>
      action === "create" && createObstacle(caller, resource)
        ? "none"
        : confined(resource, actionReach(caller, resource, action));
    const can = byPath((_, resource) =>
      Object.fromEntries(CRUD_ACTIONS.map((action) => [action, reach(resource, action)])),
    ) as RoleMeta["can"];
    return {
      name,
      can,
      gives:
        accounts && included.some((role) => accounts.grants?.has(role)) ? givableRoles(accounts, caller) : undefined,
      history: byPath((_, one) => confined(one, historyReach(caller, one))),
      restore: byPath((_, one) => confined(one, restoreReach(caller, one))),
      actions:
        acting.length > 0
          ? Object.fromEntries(acting.map((one) => [one.path, reachOfActions(caller, one, confined(one, "all"))]))
          : undefined,
    };
  });
}
