import { isBuiltInCount } from "./derived.js";
import { badRequest, msg } from "./message.js";
import type { BelongsToRelation, Field, ManyToManyRelation, Model, Relation, ResourceModel } from "./model.js";
import { columnsOf } from "./parts.js";
import type { ResourceClass } from "./record-types.js";
import { suggestion } from "./suggest.js";
import { tableId, type TableRef } from "./table-ref.js";

export function resourceOfClass({ byClass }: Model, type: ResourceClass): ResourceModel {
  const resource = byClass.get(type);
  if (!resource) throw new Error(`${type.name} is not registered. Add it to resources.`);
  return resource;
}

/** The resource that a request names by its path. */
export function readResource({ byPath }: Model, path: unknown): ResourceModel {
  const resource = typeof path === "string" ? byPath.get(path) : undefined;
  if (resource) return resource;
  const hint = typeof path === "string" ? suggestion(path, byPath.keys()) : undefined;
  throw badRequest("resource", msg`resource.notAPath: Must be a resource's name as it stands in its path.`, hint);
}

/** The resources' tables and the join tables, each once. */
export function allTablesOf({ resources }: Model): TableRef[] {
  const all = resources.flatMap(({ table, idLists }) => [
    table,
    ...[...idLists.values()].map(({ link }) => link.table),
  ]);
  return [...new Map(all.map((table) => [tableId(table), table])).values()];
}

export function lockVersionOf({ fields }: ResourceModel): Field | undefined {
  return fields.find(({ stamp }) => stamp === "version");
}

/** The member that holds a relation's ids: `ownerId`, `roleIds`. */
export function keyNameOf(relation: BelongsToRelation | ManyToManyRelation): string {
  return relation.kind === "belongsTo" ? relation.field.name : relation.idsName;
}

/** The relation `items`, for `itemsCount`. A member of that very name comes first. */
export function countedRelation({ members, derived }: ResourceModel, name: string): Relation | undefined {
  const declared = derived.get(name);
  if (declared && !isBuiltInCount(declared)) return undefined;
  const counted = name.endsWith("Count") && !members.has(name) && members.get(name.slice(0, -"Count".length));
  return counted && counted.kind !== "field" ? counted : undefined;
}

/** Whether the key, or some index, starts with the field. */
export function leadsIndex({ key, indexes }: ResourceModel, field: Field): boolean {
  const [first] = columnsOf(field);
  return key.fields[0] === first || indexes.some(({ fields }) => fields.flatMap(columnsOf)[0] === first);
}
