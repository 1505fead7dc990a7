// The look-ahead has read whole rows, so graphql-js would only copy them, field by field, which adds a third or more to
// the CPU time of a list. This copies them directly. At anything irregular, such as an error or a hidden field, it hands
// the top-level resolvers' results to graphql-js. tests/api/ready-rows.test.ts holds the two to the same response.
import type { ApolloServerPlugin, GraphQLRequestListener } from "@apollo/server";
import { HeaderMap } from "@apollo/server";
import {
  defaultFieldResolver,
  type DocumentNode,
  type FieldNode,
  getArgumentValues,
  getVariableValues,
  type GraphQLField,
  type GraphQLObjectType,
  type GraphQLOutputType,
  type GraphQLResolveInfo,
  type GraphQLSchema,
  isLeafType,
  isListType,
  isNonNullType,
  isObjectType,
  Kind,
  type OperationDefinitionNode,
} from "graphql";
import type { Call } from "../http/call.js";
import { grouped } from "../model/grouped.js";
import type { Model } from "../model/model.js";
import { isConstant } from "./constant-selections.js";
import { keyOf } from "./look-ahead.js";
import { RESOLVE_EXTENSION } from "./schema/define.js";
import { fragmentsOf, responseKey, selectedFields } from "./selected-fields.js";

type Data = Record<string, unknown>;
type Copy = (value: unknown) => unknown;
type Scope = Pick<GraphQLResolveInfo, "schema" | "fragments" | "variableValues"> & { readonly model: Model };

interface Root {
  readonly key: string;
  readonly field: GraphQLField<unknown, unknown>;
  readonly nodes: readonly [FieldNode, ...FieldNode[]];
  readonly copy: Copy;
}

interface Plan {
  /** The part of its resolvers' `info` that is the same in every request. */
  readonly common: Pick<GraphQLResolveInfo, "schema" | "operation" | "fragments" | "parentType" | "rootValue">;
  readonly roots: readonly Root[];
}

const IRREGULAR = new Error("This is left to graphql-js.");
const begun = new WeakMap<Call, Map<string | number, Promise<unknown>>>();

function byKey(nodes: readonly FieldNode[]): Map<string, [FieldNode, ...FieldNode[]]> {
  const groups = grouped(nodes, responseKey);
  if (groups.has("__proto__")) throw IRREGULAR;
  return groups;
}

function copierOfObject(type: GraphQLObjectType, parents: readonly FieldNode[], scope: Scope): Copy {
  const resource = scope.model.resources.find(({ name }) => name === type.name);
  const fields = [...byKey(selectedFields(parents, scope))].map(([key, nodes]) => {
    const name = nodes[0].name.value;
    if (name === "__typename") return { key, from: "id", copy: () => type.name };
    const field = type.getFields()[name];
    // A hand-written resolver, or a rule of its own, has to run.
    if (!field || field.resolve !== field.extensions[RESOLVE_EXTENSION]) throw IRREGULAR;
    return { key, from: resource ? keyOf(resource, nodes[0], scope) : name, copy: copierOf(field.type, nodes, scope) };
  });
  return (value) => {
    const copied: Data = {};
    for (const { key, from, copy } of fields) copied[key] = copy((value as Data)[from]);
    return copied;
  };
}

/** A value that is absent, and not null, was hidden from the caller or is yet to be read. */
function copierOf(declared: GraphQLOutputType, nodes: readonly FieldNode[], scope: Scope): Copy {
  const required = isNonNullType(declared);
  const type = required ? declared.ofType : declared;
  let copy: Copy;
  if (isLeafType(type)) copy = (value) => type.serialize(value);
  else if (isObjectType(type)) copy = copierOfObject(type, nodes, scope);
  else if (isListType(type)) {
    const copyElement = copierOf(type.ofType, nodes, scope);
    copy = (list) => (list as unknown[]).map(copyElement);
  } else throw IRREGULAR;
  return (value) => {
    if (value === undefined || (value === null && required)) throw IRREGULAR;
    return value === null ? null : copy(value);
  };
}

/** Null for an operation that graphql-js has to run. */
export function planOf(
  schema: GraphQLSchema,
  model: Model,
  document: DocumentNode,
  operation: OperationDefinitionNode,
): Plan | null {
  const fragments = fragmentsOf(document);
  const scope = { schema, model, fragments, variableValues: {} };
  const parentType = schema.getRootType(operation.operation);
  const { selections } = operation.selectionSet;
  // Mutations run one after another, and stop at a failure.
  const most = { query: Infinity, mutation: 1, subscription: 0 }[operation.operation];
  if (!parentType || selections.length > most) return null;
  const plain = selections
    .filter((node) => node.kind === Kind.FIELD)
    .filter((node) => !node.directives?.length && isConstant(node.selectionSet, fragments));
  if (plain.length < selections.length) return null;
  try {
    const roots = [...byKey(plain)].map(([key, nodes]): Root => {
      const field = parentType.getFields()[nodes[0].name.value];
      if (!field?.extensions[RESOLVE_EXTENSION]) throw IRREGULAR;
      return { key, field, nodes, copy: copierOf(field.type, nodes, scope) };
    });
    return { common: { schema, operation, fragments, parentType, rootValue: undefined }, roots };
  } catch {
    return null;
  }
}

async function run({ common, roots }: Plan, given: Data, call: Call): Promise<Data | null> {
  const { variableDefinitions = [] } = common.operation;
  const variableValues = getVariableValues(common.schema, variableDefinitions, given, { maxErrors: 1 }).coerced;
  if (!variableValues) return null;
  const results = new Map<string, Promise<unknown>>();
  const resolve = async ({ key, field, nodes }: Root): Promise<unknown> => {
    const path = { prev: undefined, key, typename: common.parentType.name };
    const info = { ...common, variableValues, path, fieldName: field.name, fieldNodes: nodes, returnType: field.type };
    return field.resolve?.(undefined, getArgumentValues(field, nodes[0], variableValues), call, info);
  };
  for (const root of roots) results.set(root.key, resolve(root));
  try {
    const values = await Promise.all(results.values());
    const data: Data = {};
    for (const [position, { key, copy }] of roots.entries()) data[key] = copy(values[position]);
    return data;
  } catch {
    begun.set(call, results);
    return null;
  }
}

/** Call it once the schema's resolvers are final: it makes each top-level one give a result that it has already. */
export function readyRowsPlugin(schema: GraphQLSchema, model: Model): ApolloServerPlugin<Call> {
  for (const type of [schema.getQueryType(), schema.getMutationType()]) {
    for (const field of Object.values<GraphQLField<unknown, Call>>(type?.getFields() ?? {})) {
      const { resolve = defaultFieldResolver } = field;
      field.resolve = (source, args, call, info) =>
        begun.get(call)?.get(info.path.key) ?? resolve(source, args, call, info);
    }
  }
  const plans = new WeakMap<OperationDefinitionNode, Plan | null>();
  const listener: GraphQLRequestListener<Call> = {
    async responseForOperation({ document, operation, request, contextValue }) {
      if (!operation) return null;
      let plan = plans.get(operation);
      if (plan === undefined) plans.set(operation, (plan = planOf(schema, model, document, operation)));
      const data = plan && (await run(plan, request.variables ?? {}, contextValue));
      return data && { http: { headers: new HeaderMap() }, body: { kind: "single", singleResult: { data } } };
    },
  };
  return { requestDidStart: () => Promise.resolve(listener) };
}
