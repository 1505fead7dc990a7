import { pascalCase } from "change-case";
import { GraphQLBoolean, GraphQLFloat, GraphQLID, GraphQLInt, type GraphQLScalarType, GraphQLString } from "graphql";
import {
  EQUALITY_OPERATORS,
  type FieldType,
  type GraphqlScalar,
  type Operator,
  ORDER_OPERATORS,
  TEXT_OPERATORS,
} from "../../model/field-type.js";
import type { Field, ResourceModel } from "../../model/model.js";
import {
  type AnyClass,
  defineEnum,
  defineInput,
  type FieldDefinition,
  listWithNulls,
  once,
  optional,
} from "./define.js";
import { BigIntScalar, DateScalar, DateTimeScalar, DecimalScalar, JsonScalar } from "./scalars.js";

const SCALARS: Readonly<Record<GraphqlScalar, GraphQLScalarType>> = {
  ID: GraphQLID,
  String: GraphQLString,
  Int: GraphQLInt,
  Float: GraphQLFloat,
  Boolean: GraphQLBoolean,
  BigInt: BigIntScalar,
  Decimal: DecimalScalar,
  Date: DateScalar,
  DateTime: DateTimeScalar,
  JSON: JsonScalar,
};

export const isEnumName = (value: string): boolean => /^(?!__|(true|false|null)$)[A-Za-z_]\w*$/.test(value);

export function scalarOf({ graphql, element }: FieldType): object {
  const scalar = typeof graphql === "string" ? SCALARS[graphql] : GraphQLString;
  return element ? listWithNulls(scalar) : scalar;
}

export function comparisonFields(type: object, operators: readonly Operator[]): FieldDefinition[] {
  const operand = (operator: Operator): object =>
    operator === "isNull" ? GraphQLBoolean : operator === "in" || operator === "nin" ? [type] : type;
  return operators.map((operator) => optional(operator, operand(operator)));
}

function defineComparison(name: string, type: object, operators: readonly Operator[]): AnyClass {
  return defineInput(`${name}Comparison`, comparisonFields(type, operators));
}

// Field types share a scalar's comparison, so it has all that the scalar allows. The pipeline refuses the rest.
const OPERATORS: Partial<Record<GraphqlScalar, readonly Operator[]>> = {
  String: TEXT_OPERATORS,
  Boolean: EQUALITY_OPERATORS,
  JSON: ["isNull"],
};
export const scalarComparison = once((scalar: GraphqlScalar) =>
  defineComparison(scalar, SCALARS[scalar], OPERATORS[scalar] ?? ORDER_OPERATORS),
);

export interface ValueTypes {
  readonly value: object;
  readonly comparison?: AnyClass;
}

/** Choices that are no GraphQL names, such as "in stock", travel as strings. */
export function defineValueTypes(resource: ResourceModel, { name, type }: Field): ValueTypes {
  const { graphql, operators } = type;
  const choiceName = `${resource.name}${pascalCase(name)}Choice`;
  if (typeof graphql === "string" && !type.element) {
    return { value: SCALARS[graphql], comparison: operators.length > 0 ? scalarComparison(graphql) : undefined };
  }
  const isEnum = typeof graphql !== "string" && graphql.oneOf.every(isEnumName);
  const value = isEnum ? defineEnum(choiceName, graphql.oneOf) : scalarOf(type.element ?? type);
  if (type.element) {
    const comparison = defineComparison(`${resource.name}${pascalCase(name)}List`, value, operators);
    return { value: listWithNulls(value), comparison };
  }
  return { value, comparison: defineComparison(choiceName, value, operators) };
}
