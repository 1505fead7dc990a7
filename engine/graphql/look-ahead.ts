// Reads a whole selection before any SQL runs, so that one statement can read all of it.
import { type FieldNode, getArgumentValues, type GraphQLObjectType, type GraphQLResolveInfo } from "graphql";
import { countedRelation } from "../model/lookups.js";
import type { Relation, ResourceModel } from "../model/model.js";
import { namesAncestors } from "../model/tree.js";
import { isBuiltInField, type RelationRequest, type SelectRequest } from "../records/requests.js";
import { readRowArguments, type RowArguments } from "./arguments.js";
import { isConstant } from "./constant-selections.js";
import { selectedFields } from "./selected-fields.js";

type Nodes = readonly FieldNode[];
type Request = Pick<GraphQLResolveInfo, "schema" | "variableValues">;

const constantSelects = new WeakMap<FieldNode, SelectRequest>();

type Related = Pick<Relation, "name" | "target">;

function relationNamed(resource: ResourceModel, name: string): Related | undefined {
  if (namesAncestors(resource, name)) return { name, target: resource };
  const member = resource.members.get(name) ?? countedRelation(resource, name);
  return member?.kind === "field" ? undefined : member;
}

const isDeclared = ({ members, idLists, computed }: ResourceModel, name: string): boolean =>
  members.has(name) || idLists.has(name) || computed.has(name);

function argumentsOf(resource: ResourceModel, node: FieldNode, info: Request): RowArguments | undefined {
  const definition =
    node.arguments?.length && (info.schema.getType(resource.name) as GraphQLObjectType).getFields()[node.name.value];
  return definition ? getArgumentValues(definition, node, info.variableValues) : undefined;
}

/**
 * Where a selected field's value lies in a record. A relation's key holds its arguments, so that aliases stay apart.
 * Like a total's, it is no name of the class, so that what custom code has loaded under other rules is not taken for it.
 */
export function keyOf(resource: ResourceModel, node: FieldNode, info: Request): string {
  const name = node.name.value;
  return relationNamed(resource, name) || resource.derived.has(name)
    ? `$${name}${JSON.stringify(argumentsOf(resource, node, info)) ?? ""}`
    : name;
}

export function selectOf(resource: ResourceModel, nodes: Nodes, info: GraphQLResolveInfo): SelectRequest {
  const fields: string[] = [];
  const derived = new Map<string, RelationRequest>();
  const related = new Map<string, { relation: Related; first: FieldNode; nodes: FieldNode[] }>();
  for (const node of nodes) {
    const name = node.name.value;
    const relation = relationNamed(resource, name);
    if (relation) {
      const key = keyOf(resource, node, info);
      if (!related.get(key)?.nodes.push(node)) related.set(key, { relation, first: node, nodes: [node] });
    } else if (resource.derived.has(name)) derived.set(name, { name, key: keyOf(resource, node, info) });
    else if (isDeclared(resource, name) || isBuiltInField(resource, name)) fields.push(name);
    // A hand-written field resolver may need any field of the record.
    else if (name !== "__typename") fields.push("*");
  }
  const relations = [...related].map(([key, { relation, first, nodes: same }]): RelationRequest => {
    const args = readRowArguments(argumentsOf(resource, first, info) ?? {});
    const { name, target } = relation;
    return first.name.value === name
      ? { ...args, name, key, select: lookAhead(target, same, info) }
      : { ...args, name, key, count: true };
  });
  return { fields, relations: [...relations, ...derived.values()] };
}

/** What the caller may not read is left out here, and refused field by field, so that the whole page does not fail. */
export function lookAhead(resource: ResourceModel, parents: Nodes, info: GraphQLResolveInfo): SelectRequest {
  const [only, second] = parents;
  const key = !second && only && isConstant(only.selectionSet, info.fragments) ? only : undefined;
  const select = (key && constantSelects.get(key)) ?? {
    ...selectOf(resource, selectedFields(parents, info), info),
    skipHidden: true,
  };
  if (key) constantSelects.set(key, select);
  return select;
}
