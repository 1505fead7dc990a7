// graphql-js coerces every variable whole before a resolver can count anything, and prints a faulty value again for
// each of up to 50 faults.
import {
  getNamedType,
  getOperationAST,
  getVariableValues,
  type GraphQLError,
  type GraphQLSchema,
  type GraphQLType,
  isInputObjectType,
  type OperationDefinitionNode,
  parse,
  typeFromAST,
} from "graphql";
import type { ApiError } from "../model/errors.js";
import { isObject } from "../model/is-object.js";
import { LIMITS } from "../model/limits.js";
import { apiError, type Message, msg } from "../model/message.js";
import { admitStoredValues } from "./stored-values.js";

/** A smaller request can neither reach the limit nor make long errors. */
export const UNCHECKED_BYTES = LIMITS.graphqlInputObjects * "{},".length;

function past(limit: Message): ApiError {
  const message = msg`graphql.variablesPastLimit: The variables have more than the limit of ${{ limit }}. Send less at a time.`;
  return apiError("TOO_LARGE", message);
}

function operationOf({ query, operationName }: Record<string, unknown>): OperationDefinitionNode | null | undefined {
  try {
    return getOperationAST(parse(String(query)), typeof operationName === "string" ? operationName : undefined);
  } catch {
    // Apollo says what is wrong with the document, and looks at no variable.
    return undefined;
  }
}

/** What a JSON scalar holds is not coerced, and does not count. */
function countInputObjects(value: unknown, type: GraphQLType | undefined): number {
  const named = getNamedType(type);
  if (!isInputObjectType(named)) return 0;
  if (Array.isArray(value)) return value.reduce((sum: number, inner) => sum + countInputObjects(inner, named), 0);
  if (!isObject(value)) return 0;
  const [fields, names] = [named.getFields(), Object.keys(value)];
  if (names.length > LIMITS.graphqlFields)
    throw past(msg`count.objectFields: ${{ count: LIMITS.graphqlFields }} fields in one object`);
  return names.reduce((sum, name) => sum + countInputObjects(value[name], fields[name]?.type), 1);
}

/** Throws past the limit, and gives the variables' first fault if they have any. */
export function checkVariables(
  schema: GraphQLSchema,
  body: unknown,
  hideSuggestions: boolean,
): GraphQLError | undefined {
  if (!isObject(body) || !isObject(body.variables)) return undefined;
  const { variables } = body;
  const operation = operationOf(body);
  const definitions = operation?.variableDefinitions ?? [];
  let count = 0;
  for (const { variable, type } of definitions) {
    count += countInputObjects(variables[variable.name.value], typeFromAST(schema, type));
    if (count > LIMITS.graphqlInputObjects)
      throw past(msg`count.inputObjects: ${{ count: LIMITS.graphqlInputObjects }} input objects`);
  }
  admitStoredValues(schema, operation, variables);
  return getVariableValues(schema, definitions, variables, { maxErrors: 1, hideSuggestions }).errors?.[0];
}
