import { LIMITS } from "../../model/limits.js";
import { badRequest, msg } from "../../model/message.js";
import type { BelongsToRelation, Field, ResourceModel } from "../../model/model.js";
import { columnsOf } from "../../model/parts.js";
import type { Condition } from "./condition.js";
import { type AccessScope, findMember, scopeOfTarget } from "./access-scope.js";

export interface SortKey {
  /** As the caller wrote it: `-owner.name`. */
  readonly text: string;
  readonly through: readonly { readonly relation: BelongsToRelation; readonly rows?: Condition }[];
  readonly field: Field;
  readonly descending: boolean;
}

export function splitDirection(text: string): { name: string; descending: boolean } {
  return { name: text.replace(/^[-+]/, ""), descending: text.startsWith("-") };
}

function planKey(start: AccessScope, text: string): SortKey {
  const { name: path, descending } = splitDirection(text);
  const names = path.split(".");
  const through: SortKey["through"][number][] = [];
  let scope = start;
  for (const name of names.slice(0, -1)) {
    const relation = findMember(scope, name, "sort");
    if (relation.kind !== "belongsTo")
      throw badRequest("sort", msg`sort.notToOne: ${{ name }} is not a relation to one record.`);
    if (through.length === LIMITS.sortDepth) {
      const message = msg`sort.tooDeep: Goes through more than the limit of ${{ limit: LIMITS.sortDepth }} relations.`;
      throw badRequest("sort", message);
    }
    scope = scopeOfTarget(scope, relation);
    through.push({ relation, rows: scope.rows });
  }
  const field = findMember(scope, names.at(-1) ?? "", "sort");
  if (field.kind === "belongsTo")
    throw badRequest("sort", msg`sort.relation: ${{ path }} is a relation. Name a field of it: ${{ path }}.id.`);
  if (field.kind !== "field" || !field.type.sortable)
    throw badRequest("sort", msg`sort.notSortable: Lists cannot be sorted by ${{ path }}.`);
  return { text, through, field, descending };
}

export function byKey({ key }: ResourceModel, descending = false): SortKey[] {
  const sign = descending ? "-" : "";
  return key.fields.map((field) => ({ text: sign + field.name, through: [], field, descending }));
}

/** By columns alone. Ends with the key, in the last column's direction, so that the order has no ties. */
export function planSort(scope: AccessScope, sort: readonly string[] = []): SortKey[] {
  if (sort.length > LIMITS.sortKeys)
    throw badRequest("sort", msg`sort.tooManyKeys: Has more than the limit of ${{ limit: LIMITS.sortKeys }} keys.`);
  const asked = sort.map((text) => planKey(scope, text));
  const { resource } = scope;
  const keys: SortKey[] = [];
  const lacking = new Set(resource.key.fields);
  for (const key of [...asked, ...byKey(resource, asked.at(-1)?.descending)]) {
    for (const field of lacking.size > 0 ? columnsOf(key.field) : []) {
      const isOwnKey = key.through.length === 0 && resource.key.has(field);
      if (!isOwnKey || lacking.delete(field)) keys.push({ ...key, field });
    }
  }
  return keys;
}
