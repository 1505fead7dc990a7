// A tree as one caller sees it. It ends at a record that they may not read, whose children are roots to them.
import type { Field } from "../../model/model.js";
import { IS_ROOT, type Tree, treeOf } from "../../model/tree.js";
import type { AccessScope } from "./access-scope.js";
import { activeRows } from "./archived.js";
import { allOf, type Condition } from "./condition.js";

/** Any answer about the tree's shape tells of the records' parents. */
export const seesTree = (scope: AccessScope): boolean =>
  scope.resource.tree !== undefined && scope.canRead(scope.resource.tree.parent.field);

export function requireTree(scope: AccessScope): Tree {
  const tree = scope.resource.tree as Tree;
  if (!seesTree(scope)) throw scope.readDenied(tree.parent.name);
  return tree;
}

/** The scope of the tree whose ids the field holds, if the caller has one. */
export function treeScopeOf(scope: AccessScope, field: Field): AccessScope | undefined {
  const tree = treeOf(scope.resource, field);
  return tree === scope.resource.tree ? tree && scope : tree && field.relation && scope.through(field.relation);
}

/** For `_isRoot` and `_hasChildren`, which go by the records that a list shows. */
export function planTreeFlag(scope: AccessScope, name: string): Condition {
  const { parent, children } = requireTree(scope);
  const related = { kind: "related", where: allOf(scope.rows, activeRows(scope.resource)), notItself: true } as const;
  return name === IS_ROOT
    ? { kind: "not", part: { ...related, relation: parent } }
    : { ...related, relation: children };
}

/** The field names one of `tops`, or a record below one. `tree` is the field's `treeScopeOf`. */
export function planWithin(tree: AccessScope, field: Field, tops: Condition): Condition {
  return { kind: "within", field, relation: requireTree(tree).parent, tops, rows: tree.rows };
}

/** For a past state of a record, whose own row may be gone or elsewhere: it is found through the parent that it had. */
export function byFormerParent(condition: Condition): Condition {
  if ("parts" in condition) return { ...condition, parts: condition.parts.map(byFormerParent) };
  if (condition.kind === "not") return { ...condition, part: byFormerParent(condition.part) };
  if (condition.kind !== "within" || condition.field !== condition.relation.source.key.idField) return condition;
  return { kind: "or", parts: [condition.tops, { ...condition, field: condition.relation.field }] };
}
