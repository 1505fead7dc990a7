// Which deleted records can be restored, and by whom.
import type { ModelGrant, ResourceModel } from "../../model/model.js";
import { ADMIN_ROLE } from "../../model/rules.js";
import type { Caller } from "../context.js";
import { permissionBy, permissionFor } from "../plan/access.js";
import { ALWAYS, type Condition, NEVER } from "../plan/condition.js";
import { restorePermission, restoreRules } from "../plan/log-access.js";
import { every, onceDeleted, some } from "./once-deleted.js";

/** No secret is logged, so such a record comes back only by a restore of its own that gives one. */
export const needsSecret = ({ fields }: ResourceModel): boolean =>
  fields.some(({ type, needsValue }) => type.secret && needsValue);

/** The deleted records that the caller may restore, as a condition on how they last were. */
export function restorableBy(caller: Caller, resource: ResourceModel): Condition {
  const [permission, read] = [restorePermission(caller, resource), permissionFor(caller, resource, "read")];
  if (!permission || !read) return NEVER;
  return every([onceDeleted(read), some(permission.last.map(onceDeleted))]);
}

/** The same for any account. A rule that depends on the user is taken to fit someone, unless it can fit nobody. */
export function restorableByAnyone({ user }: Caller, resource: ResourceModel): Condition {
  const someone = { user: { id: 0, username: "", ...user, roles: [ADMIN_ROLE, ...(user?.roles ?? [])] } };
  const opened = (grant: ModelGrant): Condition => {
    const isPersonal = typeof grant.rows === "function";
    if (isPersonal && !user) return ALWAYS;
    const rows = onceDeleted(permissionBy(someone, resource, [grant]) ?? { rows: NEVER });
    return isPersonal && rows !== NEVER ? ALWAYS : rows;
  };
  const { read, update } = resource.access;
  const { last, restored } = restoreRules(resource);
  if (!resource.history || restored?.length === 0) return NEVER;
  const rules = [read, last.flat(), ...(needsSecret(resource) ? [update] : [])];
  return every(rules.map((rule) => some(rule.map(opened))));
}
