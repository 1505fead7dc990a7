import type { ResourceMeta } from "../../engine/model/meta.js";
import { widgetOf } from "../widgets/registry.js";
import { type Member, membersOf } from "./members.js";

/** The members whose sum means something. */
export function measuresOf(resource: ResourceMeta): Member[] {
  return membersOf(resource).filter((member) => member.additive);
}

/** The members whose values repeat, so that grouping by them says something. */
export function dimensionsOf(resource: ResourceMeta): Member[] {
  return membersOf(resource).filter((member) => member.sortable && !member.unique && widgetOf(member).groupable);
}
