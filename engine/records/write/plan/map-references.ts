import type { ActionModel } from "../../../model/actions.js";
import { withDigitsOf } from "../../../model/exact-json.js";
import { isObject } from "../../../model/is-object.js";
import type { ResourceModel } from "../../../model/model.js";
import { NewRecord } from "../../requests.js";

/** `name` is the member that holds the id, and `target` the resource whose record it is to name. */
export type MapReference = (id: unknown, name: string, target: ResourceModel) => unknown;

/** What a new record has turned out to be. A reference to another resource's record is left for the write to refuse. */
export const foundFor = <T, F>(found: ReadonlyMap<NewRecord, F>, id: T, target?: ResourceModel): T | F =>
  id instanceof NewRecord && id.resource === target ? (found.get(id) ?? id) : id;

/** A write's data with each id that it points to replaced, in its children too. In a JSON field, `{ ref }` is data. */
export function mapReferences(resource: ResourceModel, data: unknown, map: MapReference): unknown {
  if (!isObject(data)) return data;
  const entries = Object.entries(data).map(([name, value]) => {
    const member = resource.members.get(name);
    if (member?.kind === "field" && member.relation) return [name, map(value, name, member.relation.target)];
    if (!Array.isArray(value)) return [name, value];
    if (member?.kind === "hasMany") return [name, value.map((child) => mapReferences(member.target, child, map))];
    const linked = resource.idLists.get(name);
    return [name, linked ? value.map((id) => map(id, name, linked.target)) : value];
  });
  return withDigitsOf(data, Object.fromEntries(entries));
}

/** The same for the input of an action. */
export function mapPicks({ input }: ActionModel, data: unknown, map: MapReference): unknown {
  if (!isObject(data)) return data;
  const picks = input.flatMap(({ name, relation }) =>
    relation && name in data ? [[name, map(data[name], name, relation.target)] as const] : [],
  );
  return withDigitsOf(data, { ...data, ...Object.fromEntries(picks) });
}
