import { ApiError } from "../../model/errors.js";
import { InvalidValue } from "../../model/field-type.js";
import type { ComputedField, Field, Relation, ResourceModel } from "../../model/model.js";
import { didYouMean, quote } from "../../model/suggest.js";
import type { Condition } from "./condition.js";

/** A resource as one caller sees it. Every filter, sort and selection finds its fields through one. */
export interface AccessScope {
  readonly resource: ResourceModel;
  /** The rows that the caller may see; all of them when absent. */
  readonly rows?: Condition;
  canRead(member: Field | Relation): boolean;
  canCompute(field: ComputedField): boolean;
  /** The scope of a relation's target, if the caller has one. */
  through(relation: Relation): AccessScope | undefined;
  /** The rows that the caller may change or delete. */
  rowsFor(action: "update" | "delete"): Condition;
  /** The error for something that this caller may not do: "read items". */
  refuse(what: string): ApiError;
}

export function badRequest(parameter: string, message: string): ApiError {
  return new ApiError("BAD_REQUEST", `${parameter}: ${message}`, { errors: { [parameter]: message } });
}

/** Gives what `parse` reads, or refuses the request in the parameter's name. */
export function readParameter<T>(parameter: string, parse: () => T, hint = ""): T {
  try {
    return parse();
  } catch (error) {
    throw error instanceof InvalidValue ? badRequest(parameter, error.message + hint) : error;
  }
}

function visibleNames(scope: AccessScope): string[] {
  const visible = [...scope.resource.members.values()].filter((member) =>
    member.kind === "field" ? scope.canRead(member) : scope.through(member),
  );
  return visible.map(({ name }) => name);
}

function whyNoMember(scope: AccessScope, name: string, parameter: string): string {
  const { resource } = scope;
  const known = visibleNames(scope);
  const listed = resource.relations.find(
    (relation) =>
      relation.kind !== "belongsTo" && (name === `${relation.name}Count` || resource.idLists.get(name) === relation),
  );
  if (listed && known.includes(listed.name)) {
    const instead = parameter.startsWith("filter") ? ` Filter through ${listed.name} instead.` : "";
    return `${resource.name}.${name} can be read, but not used here.${instead}`;
  }
  const unknown = `${resource.name} has no field ${quote(name)}.`;
  if (parameter === "sort" && /(^|[: ])(asc|desc)$/i.test(name))
    return `${unknown} Write price to go up, and -price to go down.`;
  if (parameter.startsWith("filter") && name.includes("."))
    return `${unknown} Go through a relation like filter[owner][name]=….`;
  return unknown + didYouMean(name, known);
}

/** Finds a field or relation that `parameter` names, or says why it cannot be used. */
export function findMember(scope: AccessScope, name: string, parameter: string): Field | Relation {
  const { resource } = scope;
  const member = resource.members.get(name);
  if (resource.computed.has(name)) {
    throw badRequest(parameter, `${resource.name}.${name} is computed, so the database does not know it.`);
  }
  if (!member) {
    throw badRequest(parameter, whyNoMember(scope, name, parameter));
  }
  if (member.kind === "field" && member.type.secret) {
    throw badRequest(parameter, `${resource.name}.${name} is write-only.`);
  }
  if (!scope.canRead(member)) throw scope.refuse(`read ${resource.name}.${name}`);
  return member;
}

export function scopeOfTarget(scope: AccessScope, relation: Relation): AccessScope {
  const target = scope.through(relation);
  if (!target) throw scope.refuse(`read ${scope.resource.name}.${relation.name}`);
  return target;
}
