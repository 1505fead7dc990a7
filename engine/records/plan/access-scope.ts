import type { ApiError } from "../../model/errors.js";
import { InvalidValue } from "../../model/field-type.js";
import { badRequest, type Message, messageOf, msg, sentences } from "../../model/message.js";
import type { ComputedField, Field, Relation, ResourceModel } from "../../model/model.js";
import { quote, suggestion } from "../../model/suggest.js";
import type { Caller } from "../context.js";
import type { Condition } from "./condition.js";
import { hintFor, isReadByName } from "./member-hints.js";

/** A resource as one caller sees it. Every filter, sort and selection finds its fields through one. */
export interface AccessScope {
  readonly resource: ResourceModel;
  /** The rows that the caller may see; all of them when absent. */
  readonly rows?: Condition;
  /** It plans a rule, for which an archived record counts like any other. */
  readonly isRule?: boolean;
  /** Who may run actions on these records. Absent where they see only a preview. */
  readonly actor?: Caller;
  canRead(member: Field | Relation): boolean;
  canCompute(field: ComputedField): boolean;
  /** A readable field as it is written in SQL for this caller: a total leaves out the records that they may not see. */
  bind(field: Field): Field;
  /** The scope of a relation's target, if the caller has one. */
  through(relation: Relation): AccessScope | undefined;
  /** The rows that the caller may change or delete. */
  rowsFor(action: "update" | "delete"): Condition;
  /** The error for a field or relation that this caller may not read. */
  readDenied(name: string): ApiError;
}

/** Gives what `parse` reads, or refuses the request in the parameter's name. */
export function readParameter<T>(parameter: string, parse: () => T, hint?: Message): T {
  try {
    return parse();
  } catch (error) {
    throw error instanceof InvalidValue ? badRequest(parameter, messageOf(error), hint) : error;
  }
}

/** The names of the title's fields that the caller may read. */
export function titleOf(scope: AccessScope): string[] {
  const readable = scope.resource.title.filter((field) => scope.canRead(field));
  return readable.length > 0 ? readable.map(({ name }) => name) : ["id"];
}

export function visibleNames(scope: AccessScope): string[] {
  const visible = [...scope.resource.members.values(), ...scope.resource.derived.values()].filter((member) =>
    member.kind === "field" ? scope.canRead(member) : scope.through(member),
  );
  return visible.map(({ name }) => name);
}

function whyNoMember(scope: AccessScope, name: string, parameter: string): Message {
  const { resource } = scope;
  const known = visibleNames(scope);
  const listed = resource.relations.find(
    (relation) =>
      relation.kind !== "belongsTo" && (name === `${relation.name}Count` || resource.idLists.get(name) === relation),
  );
  const notHere = msg`field.readOnlyHere: ${{ resource: resource.name }}.${{ name }} can be read, but not used here.`;
  if (listed && known.includes(listed.name)) {
    return sentences(
      notHere,
      parameter.startsWith("filter") && msg`hint.filterThrough: Filter through ${{ relation: listed.name }} instead.`,
      name === `${listed.name}Count` &&
        parameter !== "include" &&
        msg`hint.declareCount: To sort, filter or group by it, its class must declare it with @Count.`,
    );
  }
  const reason = isReadByName(resource, name)
    ? notHere
    : msg`field.unknown: ${{ resource: resource.name }} has no field ${{ name: quote(name) }}.`;
  return sentences(reason, hintFor(resource, known, name, parameter) || suggestion(name, known));
}

/** Finds a field or relation that `parameter` names, or says why it cannot be used. */
export function findMember(scope: AccessScope, name: string, parameter: string): Field | Relation {
  const { resource } = scope;
  const member = resource.members.get(name) ?? resource.derived.get(name);
  if (resource.computed.has(name)) {
    const message = msg`field.computed: ${{ resource: resource.name }}.${{ name }} is computed, so the database does not know it.`;
    throw badRequest(parameter, message);
  }
  if (!member) throw badRequest(parameter, whyNoMember(scope, name, parameter));
  if (member.kind === "field" && member.type.secret) {
    throw badRequest(parameter, msg`field.writeOnly: ${{ resource: resource.name }}.${{ name }} is write-only.`);
  }
  if (!scope.canRead(member)) throw scope.readDenied(name);
  return member.kind === "field" ? scope.bind(member) : member;
}

export function scopeOfTarget(scope: AccessScope, relation: Relation): AccessScope {
  const target = scope.through(relation);
  if (!target) throw scope.readDenied(relation.name);
  return target;
}
