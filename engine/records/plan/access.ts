// Turns access rules into permissions and access scopes.
import { ApiError } from "../../model/errors.js";
import { isPromise } from "../../model/is-object.js";
import { apiError, type Message, msg, pluralOf } from "../../model/message.js";
import type { CrudAction, Field, ModelGrant, Relation, ResourceModel } from "../../model/model.js";
import { GRANTED_ROWS } from "../../model/role-places.js";
import { admits } from "../../model/rules.js";
import { isTenantClass } from "../../model/tenancy.js";
import type { Caller } from "../context.js";
import { allOf, ALWAYS, type Condition, NEVER } from "./condition.js";
import { bindDerived } from "./bind-derived.js";
import { canReadUses } from "./derived.js";
import { planFilter } from "./filter.js";
import { grantedRows, type PlanFilter } from "./grants.js";
import { unreservedRows } from "./reserved-rows.js";
import { asWriter } from "./shared-writes.js";
import { seesAllTenants, tenantOf, tenantRows } from "./tenant-rows.js";
import type { AccessScope } from "./access-scope.js";

/** A permission, optionally limited to the rows that match a filter. */
export interface Permission {
  readonly rows?: Condition;
}

/** `action` completes "Sign in to". */
export function accessDenied(caller: Caller, action: Message): ApiError {
  return caller.user
    ? apiError("FORBIDDEN", msg`access.forbidden: Your roles do not allow you to ${{ action }}.`)
    : apiError("UNAUTHENTICATED", msg`access.signIn: Sign in to ${{ action }}.`);
}

/** For a write rule that refuses the caller. It names their tenant where ADMIN would pass but for that. */
export function deniedByRule(
  caller: Caller,
  resource: ResourceModel,
  rule: readonly ModelGrant[] | undefined,
  action: Message,
): ApiError {
  if (!passes(caller, rule) || passes(asWriter(caller, resource), rule)) return accessDenied(caller, action);
  const message = msg`tenant.sharedClass: All tenants share the ${{ labels: pluralOf(resource) }}. Your account belongs to a tenant, so ADMIN does not allow you to ${{ action }}.`;
  return apiError("FORBIDDEN", message);
}

export function writeDenied(caller: Caller, resource: ResourceModel, { name, access }: Field | Relation): ApiError {
  const action = msg`action.writeField: write ${{ resource: resource.name }}.${{ name }}`;
  return deniedByRule(caller, resource, access.write, action);
}

export function linkDenied(caller: Caller, target: ResourceModel): ApiError {
  return accessDenied(caller, msg`action.link: link to ${{ labels: pluralOf(target) }}`);
}

export function readOnlyTokenError(): ApiError {
  return apiError("FORBIDDEN", msg`access.readOnlyToken: This token is read-only. Use another to make changes.`);
}

/** An absent rule narrows nothing. */
export function passes(caller: Caller, grants: readonly ModelGrant[] | undefined): boolean {
  return !grants || caller.system === true || grants.some((grant) => admits(grant, caller.user));
}

export const passesWriteRule = (caller: Caller, resource: ResourceModel, { access }: Field | Relation): boolean =>
  !access.write || passes(asWriter(caller, resource), access.write);

/** A client's filter may leave a condition out with undefined. In a rule that would open every row, as would a promise. */
function flawIn(filter: unknown): string | undefined {
  if (typeof filter !== "object" || filter === null) return undefined;
  if (isPromise(filter)) return "It is a promise. A rule cannot wait: filter through a relation instead.";
  for (const [name, part] of Object.entries(filter)) {
    const flaw = part === undefined ? `Its ${name} is undefined.` : flawIn(part);
    if (flaw) return flaw;
  }
  return undefined;
}

/** A rule may look at what its caller may not. */
const RULE: Caller = { system: true };

function rowsOf(caller: Caller, resource: ResourceModel, rule: NonNullable<ModelGrant["rows"]>): Condition {
  if (rule === GRANTED_ROWS) return grantedRows(caller, resource, plannedFilter);
  const user = caller.rolesOnly ? undefined : caller.user;
  const filter: unknown = typeof rule === "function" ? user && rule(user) : rule;
  if (filter === undefined || filter === null) return NEVER;
  const invalid = `${resource.name} has a row rule that is no valid filter.`;
  const flaw = flawIn(filter);
  if (flaw) throw new Error(`${invalid} ${flaw}`);
  try {
    return planFilter(makeScope(RULE, resource), filter) ?? ALWAYS;
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    throw new Error(`${invalid} ${error.message}`, { cause: error });
  }
}

export const plannedFilter: PlanFilter = (resource, filter) => rowsOf({}, resource, filter);

/** What a rule gives by itself, whatever the caller's tenant. Records are reached by `permissionBy`. */
export function grantedBy(
  caller: Caller,
  resource: ResourceModel,
  rule: readonly ModelGrant[],
): Permission | undefined {
  if (caller.system) return {};
  const parts: Condition[] = [];
  for (const grant of rule) {
    if (!admits(grant, caller.user)) continue;
    if (!grant.rows) return {};
    parts.push(rowsOf(caller, resource, grant.rows));
  }
  return parts.length === 0 ? undefined : { rows: { kind: "or", parts } };
}

function inTenant(caller: Caller, resource: ResourceModel, granted: Permission): Permission {
  const own = tenantRows(caller, resource);
  return own ? { rows: own === NEVER ? NEVER : allOf(own, granted.rows) } : granted;
}

/** What one of the resource's rules gives the caller, inside their tenant. Every rule on records has to go through it. */
export function permissionBy(
  caller: Caller,
  resource: ResourceModel,
  rule: readonly ModelGrant[],
): Permission | undefined {
  const granted = grantedBy(caller, resource, rule);
  return granted && inTenant(caller, resource, granted);
}

/** Why the caller's tenant, or their lack of one, leaves them no record to create. */
function tenantObstacle(caller: Caller, resource: ResourceModel): Message | undefined {
  if (!resource.tenancy || seesAllTenants(caller)) return undefined;
  const labels = pluralOf(resource);
  if (tenantOf(caller) === undefined)
    return msg`tenant.none: Your account belongs to no tenant, so it cannot create ${{ labels }}. Ask an administrator to give it one.`;
  // With an id that the client gives, the one record that has the caller's own is theirs to create.
  if (!isTenantClass(resource) || resource.idSource.kind === "client") return undefined;
  return msg`tenant.createOutside: The ${{ labels }} are the tenants, so none can be created from inside one.`;
}

export function permissionFor(caller: Caller, resource: ResourceModel, action: CrudAction): Permission | undefined {
  if (resource.view && action !== "read") return undefined;
  if (caller.readOnly && !caller.system && action !== "read") return undefined;
  if (action === "create" && (resource.idSource.kind === "unknown" || tenantObstacle(caller, resource)))
    return undefined;
  return permissionBy(action === "read" ? caller : asWriter(caller, resource), resource, resource.access[action]);
}

/** Why a caller whom the create rule admits can create nothing all the same. */
export function createObstacle(caller: Caller, resource: ResourceModel): Message | undefined {
  if (!passes(asWriter(caller, resource), resource.access.create)) return undefined;
  // A guest is told to sign in.
  if (resource.idSource.kind !== "unknown")
    return caller.user || caller.system ? tenantObstacle(caller, resource) : undefined;
  return msg`access.unknownIdSource: No ${{ labels: pluralOf(resource) }} can be created yet, since a new id could collide with another application's. The class ${{ resource: resource.name }} has to say where its ids come from.`;
}

export function requirePermission(caller: Caller, resource: ResourceModel, action: CrudAction): Permission {
  const permission = permissionFor(caller, resource, action);
  if (permission) return permission;
  const labels = pluralOf(resource);
  if (action === "read") throw accessDenied(caller, msg`action.read: read ${{ labels }}`);
  if (resource.view) throw apiError("FORBIDDEN", msg`access.readOnlyResource: The ${{ labels }} are read-only.`);
  if (caller.readOnly) throw readOnlyTokenError();
  const obstacle = action === "create" && createObstacle(caller, resource);
  if (obstacle) throw apiError("FORBIDDEN", obstacle);
  const denied = (what: Message): ApiError => deniedByRule(caller, resource, resource.access[action], what);
  if (action === "create") throw denied(msg`action.create: create ${{ labels }}`);
  if (action === "update") throw denied(msg`action.update: update ${{ labels }}`);
  throw denied(msg`action.delete: delete ${{ labels }}`);
}

/** Prefers a rule that opens every row, then the preview, then a row rule. A preview adds its rows to the rule's. */
export function scopeAsTarget(caller: Caller, resource: ResourceModel): AccessScope | undefined {
  const { access, preview } = resource;
  const read = grantedBy(caller, resource, access.read);
  const shown = (!read || read.rows) && preview && grantedBy(caller, resource, preview.to);
  if (!shown) return read && makeScope(caller, resource, inTenant(caller, resource, read).rows);
  const either: Permission =
    shown.rows && read?.rows ? { rows: { kind: "or", parts: [read.rows, shown.rows] } } : shown;
  return makeScope(caller, resource, inTenant(caller, resource, either).rows, preview.fields);
}

function makeScope(caller: Caller, resource: ResourceModel, rows?: Condition, only?: readonly Field[]): AccessScope {
  const canRead = (member: Field | Relation): boolean => {
    if (member.kind === "field" && member.derived)
      return !only && passes(caller, member.access.read) && canReadUses(scope, member.derived);
    if (resource.key.has(member)) return true;
    if (member.kind === "field" && member.type.secret) return false;
    return (!only || (member.kind === "field" && only.includes(member))) && passes(caller, member.access.read);
  };
  const scope: AccessScope = {
    resource,
    rows,
    isRule: caller === RULE,
    actor: only ? undefined : caller,
    canRead,
    canCompute: ({ from, access }) => !only && from.every(canRead) && passes(caller, access.read),
    bind: (field) => bindDerived(scope, field),
    through(relation) {
      // A has-many relation shows what the foreign key behind it holds.
      const keyHidden = relation.kind === "hasMany" && !passes(caller, relation.inverse.access.read);
      return canRead(relation) && !keyHidden ? scopeAsTarget(caller, relation.target) : undefined;
    },
    rowsFor(action) {
      const permission = permissionFor(caller, resource, action);
      return permission && !only
        ? (allOf(permission.rows, unreservedRows(caller, resource, plannedFilter)) ?? ALWAYS)
        : NEVER;
    },
    readDenied: (name) => accessDenied(caller, msg`action.readField: read ${{ resource: resource.name }}.${{ name }}`),
  };
  return scope;
}

export function requireScope(caller: Caller, resource: ResourceModel): AccessScope {
  return makeScope(caller, resource, requirePermission(caller, resource, "read").rows);
}

/** Whether the caller may read every field of every record. */
export function isWholeScope(caller: Caller, resource: ResourceModel): boolean {
  const scope = scopeForWriter(caller, resource);
  const seesAll = permissionFor(caller, resource, "read") !== undefined && !scope.rows;
  return seesAll && resource.fields.every((field) => field.type.secret || scope.canRead(field));
}

/** For the response to a write: who may write but not read gets the id alone, and none of another tenant. */
export function scopeForWriter(caller: Caller, resource: ResourceModel): AccessScope {
  const permission = permissionFor(caller, resource, "read");
  if (permission) return makeScope(caller, resource, permission.rows);
  return makeScope(caller, resource, tenantRows(caller, resource), []);
}

/** The records that a caller may link to: those they can see. */
export function linkableScope(caller: Caller, relation: Relation): AccessScope | undefined {
  return scopeAsTarget(caller, relation.target);
}
