import { BREAK, type ASTNode, type GraphQLResolveInfo, type SelectionSetNode, visit } from "graphql";

type Fragments = GraphQLResolveInfo["fragments"];

const known = new WeakMap<SelectionSetNode, boolean>();

function usesVariables(node: ASTNode, fragments: Fragments): boolean {
  let found = false;
  visit(node, {
    Variable: () => ((found = true), BREAK),
    FragmentSpread({ name }) {
      found = !isConstant(fragments[name.value]?.selectionSet, fragments);
      return found ? BREAK : undefined;
    },
  });
  return found;
}

/** Whether a selection means the same in every request. Cached by node, since Apollo reuses documents. */
export function isConstant(set: SelectionSetNode | undefined, fragments: Fragments): boolean {
  if (!set) return true;
  let constant = known.get(set);
  if (constant === undefined) known.set(set, (constant = !usesVariables(set, fragments)));
  return constant;
}
