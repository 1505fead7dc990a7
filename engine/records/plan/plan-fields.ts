// The part of a selection that is about the record itself.
import type { ApiError } from "../../model/errors.js";
import { countedRelation } from "../../model/lookups.js";
import { badRequest, msg } from "../../model/message.js";
import type { ComputedField, Field } from "../../model/model.js";
import { namesAncestors } from "../../model/tree.js";
import { isBuiltInField, type RelationRequest, type SelectRequest } from "../requests.js";
import { type Content, contentOf } from "./selection.js";
import { type AccessScope, findMember, scopeOfTarget } from "./access-scope.js";

const relationAsField = (name: string): ApiError =>
  badRequest("fields", msg`select.relationAsField: ${{ name }} is a relation. Use include=${{ name }}.`);

export function planFields(scope: AccessScope, request: SelectRequest): Content & { counts: RelationRequest[] } {
  const { resource } = scope;
  const names = new Set(request.fields ?? ["*"]);
  const all = names.has("*") ? contentOf(scope) : undefined;
  const starred = all && resource.allFields.filter((field) => scope.canRead(field)).map((field) => scope.bind(field));
  const fields = new Map((starred ?? [resource.key.idField]).map((field) => [field.name, field]));
  const idLists = [...(all?.idLists ?? [])];
  const counts: RelationRequest[] = [];

  for (const name of names) {
    if (name === "*" || isBuiltInField(resource, name) || resource.computed.has(name)) continue;
    if (namesAncestors(resource, name)) throw relationAsField(name);
    const linked = resource.idLists.get(name);
    const known = resource.members.get(name) ?? resource.derived.get(name);
    const counted = known ? undefined : countedRelation(resource, name);
    if (linked) {
      if (idLists.some(({ key }) => key === name) || (request.skipHidden && !scope.through(linked))) continue;
      idLists.push({ key: linked.idsName, relation: linked, where: scopeOfTarget(scope, linked).rows });
    } else if (counted) counts.push({ name: counted.name, key: `${counted.name}Count`, count: true });
    else if (!(request.skipHidden && known && !scope.canRead(known))) {
      const field = findMember(scope, name, "fields");
      if (field.kind !== "field") throw relationAsField(name);
      fields.set(field.name, field);
    }
  }
  return { fields: [...fields.values()], idLists, counts };
}

/** The totals and formulas that are asked for under a key of their own, as a relation's count can be. */
export function planKeyed(scope: AccessScope, { relations = [], skipHidden }: SelectRequest): Field[] {
  return relations.flatMap(({ name, key }) => {
    const field = scope.resource.derived.get(name);
    if (!field || key === undefined || (skipHidden && !scope.canRead(field))) return [];
    return { ...(findMember(scope, name, "fields") as Field), name: key };
  });
}

export function planComputed(scope: AccessScope, { fields = ["*"], skipHidden }: SelectRequest): ComputedField[] {
  return [...scope.resource.computed.values()].filter((computed) => {
    const named = fields.includes(computed.name);
    if (scope.canCompute(computed)) return named || fields.includes("*");
    if (named && !skipHidden) throw scope.readDenied(computed.name);
    return false;
  });
}
