import {
  type DocumentNode,
  type FieldNode,
  getDirectiveValues,
  GraphQLIncludeDirective,
  type GraphQLResolveInfo,
  GraphQLSkipDirective,
  Kind,
  type SelectionNode,
  type SelectionSetNode,
} from "graphql";

type Operation = Pick<GraphQLResolveInfo, "fragments" | "variableValues">;

/** By name. It has no prototype, since a document may spread an unknown fragment called `constructor`. */
export function fragmentsOf({ definitions }: DocumentNode): Operation["fragments"] {
  const fragments = Object.create(null) as Operation["fragments"];
  for (const node of definitions) if (node.kind === Kind.FRAGMENT_DEFINITION) fragments[node.name.value] = node;
  return fragments;
}

export const responseKey = ({ alias, name }: FieldNode): string => (alias ?? name).value;

function isIncluded(node: SelectionNode, { variableValues }: Operation): boolean {
  if (!node.directives?.length) return true;
  if (getDirectiveValues(GraphQLSkipDirective, node, variableValues)?.if === true) return false;
  return getDirectiveValues(GraphQLIncludeDirective, node, variableValues)?.if !== false;
}

/** The fields selected under these nodes, with fragments spread out and `@skip` and `@include` applied, unless `all`. */
export function selectedFields(
  parents: readonly { readonly selectionSet?: SelectionSetNode }[],
  operation: Operation,
  { all = false } = {},
): FieldNode[] {
  const fields: FieldNode[] = [];
  const collect = (set: SelectionSetNode | undefined): void => {
    for (const node of set?.selections ?? []) {
      if (!all && !isIncluded(node, operation)) continue;
      if (node.kind === Kind.FIELD) fields.push(node);
      else if (node.kind === Kind.INLINE_FRAGMENT) collect(node.selectionSet);
      else collect(operation.fragments[node.name.value]?.selectionSet);
    }
  };
  for (const { selectionSet } of parents) collect(selectionSet);
  return fields;
}

export function named(fields: readonly FieldNode[], name: string): FieldNode[] {
  return fields.filter((field) => field.name.value === name);
}
