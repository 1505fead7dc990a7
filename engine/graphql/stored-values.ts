// A table can hold what its GraphQL type has no value for: NaN, an old choice, an integer past 32 bits. A read gives it
// as REST does, and an update's variables may bring it back, for the pipeline to judge.
import type { ApolloServerPlugin, GraphQLRequestListener } from "@apollo/server";
import {
  defaultFieldResolver,
  getNamedType,
  type GraphQLField,
  type GraphQLEnumType,
  GraphQLFloat,
  GraphQLInt,
  type GraphQLScalarType,
  type GraphQLSchema,
  type GraphQLType,
  isEnumType,
  isInputObjectType,
  isObjectType,
  type OperationDefinitionNode,
  OperationTypeNode,
  typeFromAST,
  TypeInfo,
  visit,
  visitWithTypeInfo,
} from "graphql";
import type { Call } from "../http/call.js";
import { exactAt } from "../model/exact-json.js";
import { isObject } from "../model/is-object.js";
import { apiError, msg } from "../model/message.js";
import type { Model } from "../model/model.js";
import { isSpecialNumber } from "../model/special-values.js";
import { RESOLVE_EXTENSION } from "./schema/define.js";
import { JsonScalar } from "./schema/scalars.js";

/** No request can hold one, so a hand-written resolver never gets a value that its type refuses. */
class Admitted {
  constructor(readonly value: unknown) {}
}

/** For each type that was opened: which values lie outside it. */
const outside = new WeakMap<object, (value: unknown) => boolean>();
const updateInputs = new WeakSet<object>();

function open(type: GraphQLScalarType | GraphQLEnumType, isOutside: (value: unknown) => boolean): void {
  if (outside.has(type)) return;
  outside.set(type, isOutside);
  const [serialize, parseValue] = [type.serialize.bind(type), type.parseValue.bind(type)];
  Object.assign(type, {
    serialize(value: unknown): unknown {
      // Custom code has NaN as a number.
      const carried = typeof value === "number" && !Number.isFinite(value) ? String(value) : value;
      return isOutside(carried) ? carried : serialize(value);
    },
    parseValue: (value: unknown, ...rest: []): unknown =>
      value instanceof Admitted ? value.value : parseValue(value, ...rest),
  });
}

/** An array that is no plain list is text, and GraphQL has no way to give text for a list. */
function refuseText(field: GraphQLField<unknown, Call> | undefined): void {
  if (!field || field.resolve !== field.extensions[RESOLVE_EXTENSION]) return;
  const { resolve = defaultFieldResolver } = field;
  const message = msg`list.notPlain: This array has several dimensions, or does not count from 1, so it is no list. Read it through REST, or declare the field as @Native.`;
  field.resolve = async (...given) => {
    const value = await resolve(...given);
    if (typeof value === "string") throw apiError("CONFLICT", message);
    return value;
  };
  field.extensions = { ...field.extensions, [RESOLVE_EXTENSION]: field.resolve };
}

export function openToStoredValues(schema: GraphQLSchema, { resources }: Model): void {
  open(GraphQLFloat, isSpecialNumber);
  open(GraphQLInt, (value) => Number.isSafeInteger(value) && value !== (Number(value) | 0));
  for (const { name, allFields: fields } of resources) {
    for (const input of [schema.getType(`${name}Update`), schema.getType(`${name}AsChild`)])
      if (input) updateInputs.add(input);
    const record = schema.getType(name);
    if (!isObjectType(record)) continue;
    for (const field of fields) {
      if (field.type.column.kind === "array") refuseText(record.getFields()[field.name]);
      const type = getNamedType(record.getFields()[field.name]?.type);
      if (isEnumType(type)) open(type, (value) => typeof value === "string" && !type.getValue(value));
    }
  }
}

/** `isUpdate` says whether the value goes into an update's input. */
function admit(value: unknown, type: GraphQLType | undefined, isUpdate: () => boolean): unknown {
  const named = getNamedType(type);
  if (!named || named === JsonScalar) return value;
  if (Array.isArray(value)) return value.map((element) => admit(element, named, isUpdate));
  if (!isInputObjectType(named)) return outside.get(named)?.(value) && isUpdate() ? new Admitted(value) : value;
  if (!isObject(value)) return value;
  const [fields, isOwn] = [named.getFields(), updateInputs.has(named)];
  for (const name of Object.keys(value)) {
    const field = fields[name];
    // Coercion copies the object, and would part a bare number from its digits.
    if (field?.type === JsonScalar && isOwn) value[name] = exactAt(value, name);
    else if (field) value[name] = admit(value[name], field.type, () => isOwn);
  }
  return value;
}

function isOnlyInUpdates(schema: GraphQLSchema, operation: OperationDefinitionNode, variable: string): boolean {
  const info = new TypeInfo(schema);
  const uses: boolean[] = [];
  const visitor = visitWithTypeInfo(info, {
    Variable({ name }) {
      if (name.value === variable) uses.push(updateInputs.has(getNamedType(info.getParentInputType()) ?? {}));
    },
    // A fragment may use it too.
    FragmentSpread: () => void uses.push(false),
    VariableDefinition: () => false,
  });
  visit(operation, visitor);
  return uses.every(Boolean);
}

/** Changes `variables` in place. */
export function admitStoredValues(
  schema: GraphQLSchema,
  operation: OperationDefinitionNode | null | undefined,
  variables: Record<string, unknown> = {},
): void {
  if (operation?.operation !== OperationTypeNode.MUTATION) return;
  for (const { variable, type } of operation.variableDefinitions ?? []) {
    const name = variable.name.value;
    let isUpdate: boolean | undefined;
    if (Object.hasOwn(variables, name))
      variables[name] = admit(
        variables[name],
        typeFromAST(schema, type),
        () => (isUpdate ??= isOnlyInUpdates(schema, operation, name)),
      );
  }
}

export function storedValuesPlugin(schema: GraphQLSchema): ApolloServerPlugin<Call> {
  const listener: GraphQLRequestListener<Call> = {
    didResolveOperation: async ({ operation, request }) => admitStoredValues(schema, operation, request.variables),
  };
  return { requestDidStart: () => Promise.resolve(listener) };
}
