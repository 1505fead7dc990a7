import type { Value } from "./field-type.js";
import type { BelongsToRelation, Field, HasManyRelation, ResourceModel } from "./model.js";

export interface Tree {
  readonly parent: BelongsToRelation;
  /** The other side of `parent`, whether or not the class declares it. */
  readonly children: HasManyRelation;
  /** What a root holds in place of null, for another application's sake. */
  readonly rootParent?: Value;
}

/** What a tree's records have beside their fields. The first two can be read and filtered by, and the last included. */
export const IS_ROOT = "_isRoot";
export const HAS_CHILDREN = "_hasChildren";
export const ANCESTORS = "_ancestors";
export const TREE_FLAGS: readonly string[] = [IS_ROOT, HAS_CHILDREN];

export const isTreeFlag = ({ tree }: ResourceModel, name: string): boolean =>
  tree !== undefined && TREE_FLAGS.includes(name);

export const namesAncestors = ({ tree }: ResourceModel, name: string): boolean =>
  tree !== undefined && name === ANCESTORS;

export const isTreeMember = (resource: ResourceModel, name: string): boolean =>
  isTreeFlag(resource, name) || namesAncestors(resource, name);

/** The tree of whose records the field holds an id. */
export const treeOf = (resource: ResourceModel, field: Field): Tree | undefined =>
  field === resource.key.idField ? resource.tree : field.relation?.target.tree;
