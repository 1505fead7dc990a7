import { type DocumentNode, type FieldNode, type FragmentDefinitionNode, Kind, type SelectionSetNode } from "graphql";
import { grouped } from "../model/grouped.js";
import { fragmentsOf, responseKey } from "./selected-fields.js";

/**
 * How often the response can repeat one value that is read once, under several aliases. The fields of an operation
 * itself are read apart, so their aliases do not count. The document must be within its limits.
 */
export function countCopies(document: DocumentNode): number {
  const fragments = fragmentsOf(document);

  /** Each with the fragments that lead to it, since validation has not yet refused those that are circular. */
  type Found = readonly [FieldNode, readonly FragmentDefinitionNode[]];

  const fieldsOf = (set: SelectionSetNode | undefined, inside: Found[1]): Found[] =>
    (set?.selections ?? []).flatMap((node): Found[] => {
      if (node.kind === Kind.FIELD) return [[node, inside]];
      if (node.kind === Kind.INLINE_FRAGMENT) return fieldsOf(node.selectionSet, inside);
      const fragment = fragments[node.name.value];
      return fragment && !inside.includes(fragment) ? fieldsOf(fragment.selectionSet, [...inside, fragment]) : [];
    });

  const byKey = (fields: readonly Found[]): Found[][] => [...grouped(fields, ([node]) => responseKey(node)).values()];

  /** `same` are the nodes of one key in the response. */
  function copiesUnder(same: readonly Found[]): number {
    const inner = same.flatMap(([node, inside]) => fieldsOf(node.selectionSet, inside));
    const perName = [...grouped(inner, ([{ name }]) => name.value).values()].map((named) =>
      byKey(named).reduce((sum, nodes) => sum + copiesUnder(nodes), 0),
    );
    return Math.max(1, ...perName);
  }

  const roots = document.definitions.flatMap((node) =>
    node.kind === Kind.OPERATION_DEFINITION ? byKey(fieldsOf(node.selectionSet, [])) : [],
  );
  return Math.max(1, ...roots.map(copiesUnder));
}
