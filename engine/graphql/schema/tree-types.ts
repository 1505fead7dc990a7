import { GraphQLBoolean, GraphQLID } from "graphql";
import { ORDER_OPERATORS } from "../../model/field-type.js";
import type { ResourceModel } from "../../model/model.js";
import { ANCESTORS, HAS_CHILDREN, IS_ROOT, TREE_FLAGS } from "../../model/tree.js";
import { USUAL_DEPTH } from "../../records/plan/tree-selection.js";
import { type AnyClass, defineInput, type FieldDefinition, once, optional } from "./define.js";
import { comparisonFields, scalarComparison } from "./value-types.js";

/** `pageSize` names the extension by which a list's rows are estimated. */
export function treeFields({ tree, class: record }: ResourceModel, pageSize: string): FieldDefinition[] {
  if (!tree) return [];
  return [
    optional(IS_ROOT, GraphQLBoolean, "A list shows the caller no parent of it."),
    optional(HAS_CHILDREN, GraphQLBoolean, "A list shows the caller children of it."),
    { ...optional(ANCESTORS, [record], "From the root down to its parent."), extensions: { [pageSize]: USUAL_DEPTH } },
  ];
}

export const treeFilters = ({ tree }: ResourceModel): FieldDefinition[] =>
  tree ? TREE_FLAGS.map((name) => optional(name, scalarComparison("Boolean"))) : [];

/** For the fields that hold an id of the tree. Others keep the comparison that all ids share. */
export const treeComparison = once((_record: AnyClass, name: string, filter: () => AnyClass) =>
  defineInput(`${name}TreeComparison`, [
    ...comparisonFields(GraphQLID, ORDER_OPERATORS),
    optional("within", [GraphQLID], "One of these records, or one below them."),
    { name: "withinMatching", type: filter, description: "A record that matches, or one below it." },
  ]),
);
