// Turns access rules into permissions and views.
import { ApiError } from "../../model/errors.js";
import { isPromise } from "../../model/is-object.js";
import type { Action, Field, ModelGrant, Relation, ResourceModel } from "../../model/model.js";
import { admits } from "../../model/rules.js";
import { type Caller, SYSTEM } from "../context.js";
import { allOf, ALWAYS, type Condition, NEVER } from "./condition.js";
import { planFilter } from "./filter.js";
import { unreservedRows } from "./reserved-rows.js";
import type { View } from "./view.js";

/** Leave to do something, to the rows that match or else to all. */
export interface Permission {
  readonly rows?: Condition;
}

export function refusal(caller: Caller, what: string): ApiError {
  return caller.user
    ? new ApiError("FORBIDDEN", `Your roles do not allow you to ${what}.`)
    : new ApiError("UNAUTHENTICATED", `Sign in to ${what}.`);
}

export function readOnlyRefusal(): ApiError {
  return new ApiError("FORBIDDEN", "This token is read-only. Use another to make changes.");
}

/** An absent rule narrows nothing. */
export function passes(caller: Caller, grants: readonly ModelGrant[] | undefined): boolean {
  return !grants || caller.system === true || grants.some((grant) => admits(grant, caller.user));
}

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

function rowsOf(caller: Caller, resource: ResourceModel, rule: NonNullable<ModelGrant["rows"]>): Condition {
  const filter: unknown = typeof rule === "function" ? caller.user && rule(caller.user) : rule;
  if (filter === undefined || filter === null) return NEVER;
  const invalid = `${resource.name} has a row rule that is no valid filter.`;
  const flaw = flawIn(filter);
  if (flaw) throw new Error(`${invalid} ${flaw}`);
  try {
    // A rule may look at what its caller may not.
    return planFilter(makeView(SYSTEM, resource), filter) ?? ALWAYS;
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    throw new Error(`${invalid} ${error.message}`, { cause: error });
  }
}

/** What one of the resource's rules gives the caller. */
export function permissionBy(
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

export function permissionFor(caller: Caller, resource: ResourceModel, action: Action): Permission | undefined {
  if (resource.view && action !== "read") return undefined;
  if (caller.readOnly && !caller.system && action !== "read") return undefined;
  return permissionBy(caller, resource, resource.access[action]);
}

export function requirePermission(caller: Caller, resource: ResourceModel, action: Action): Permission {
  const permission = permissionFor(caller, resource, action);
  if (permission) return permission;
  const name = resource.pluralLabel.toLowerCase();
  if (resource.view && action !== "read") throw new ApiError("FORBIDDEN", `The ${name} are read-only.`);
  throw caller.readOnly && action !== "read" ? readOnlyRefusal() : refusal(caller, `${action} ${name}`);
}

/** Reading everything comes first, then the preview, then the caller's own rows. */
export function viewAsTarget(caller: Caller, resource: ResourceModel): View | undefined {
  const permission = permissionFor(caller, resource, "read");
  const { preview } = resource;
  if ((!permission || permission.rows) && preview && passes(caller, preview.to)) {
    return makeView(caller, resource, undefined, preview.fields);
  }
  return permission && makeView(caller, resource, permission.rows);
}

function makeView(caller: Caller, resource: ResourceModel, rows?: Condition, only?: readonly Field[]): View {
  const canRead = (member: Field | Relation): boolean => {
    if (member === resource.id) return true;
    if (member.kind === "field" && member.type.secret) return false;
    return (!only || (member.kind === "field" && only.includes(member))) && passes(caller, member.access.read);
  };
  return {
    resource,
    rows,
    canRead,
    canCompute: ({ from, access }) => !only && from.every(canRead) && passes(caller, access.read),
    through(relation) {
      // A has-many relation shows what the foreign key behind it holds.
      const keyHidden = relation.kind === "hasMany" && !passes(caller, relation.inverse.access.read);
      return canRead(relation) && !keyHidden ? viewAsTarget(caller, relation.target) : undefined;
    },
    rowsFor(action) {
      const permission = permissionFor(caller, resource, action);
      return permission && !only ? (allOf(permission.rows, unreservedRows(caller, resource)) ?? ALWAYS) : NEVER;
    },
    refuse: (what) => refusal(caller, what),
  };
}

export function requireView(caller: Caller, resource: ResourceModel): View {
  return makeView(caller, resource, requirePermission(caller, resource, "read").rows);
}

/** Whether the caller may read every field of every record. */
export function isWholeView(caller: Caller, resource: ResourceModel): boolean {
  const view = viewForWriter(caller, resource);
  const seesAll = permissionFor(caller, resource, "read") !== undefined && !view.rows;
  return seesAll && resource.fields.every((field) => field.type.secret || view.canRead(field));
}

/** For the answer to a write: who may write but not read gets the id alone. */
export function viewForWriter(caller: Caller, resource: ResourceModel): View {
  const permission = permissionFor(caller, resource, "read");
  return permission ? makeView(caller, resource, permission.rows) : makeView(caller, resource, undefined, []);
}

/** The records that a caller may link to: those they can see. */
export function linkableView(caller: Caller, relation: Relation): View | undefined {
  return viewAsTarget(caller, relation.target);
}
