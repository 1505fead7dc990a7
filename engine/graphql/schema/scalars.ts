import { GraphQLError, GraphQLScalarType, Kind, valueFromASTUntyped, type ValueNode } from "graphql";
import { numberOf, withPlainNumbers } from "../../model/exact-json.js";

/** Checks the JSON type alone. The pipeline checks the value, and can say which field it is wrong in. */
function textScalar(name: string, description: string, { takesNumbers = false } = {}): GraphQLScalarType {
  const refuse = (): never => {
    throw new GraphQLError(`${name} must be given as a string. ${description}`);
  };
  // A literal's own digits are kept: reading them as a number could round them.
  const isTaken = ({ kind }: ValueNode): boolean =>
    kind === Kind.STRING || (takesNumbers && (kind === Kind.INT || kind === Kind.FLOAT));
  return new GraphQLScalarType({
    name,
    description,
    serialize: (value) => (value instanceof Date ? value.toISOString() : String(value)),
    parseValue: (value) =>
      typeof value === "string" || (takesNumbers && typeof value === "number") ? value : refuse(),
    parseLiteral: (node) => (isTaken(node) && "value" in node ? String(node.value) : refuse()),
  });
}

export const DecimalScalar = textScalar("Decimal", 'An exact number: "19.90".', { takesNumbers: true });
export const BigIntScalar = textScalar("BigInt", 'A whole number of 64 bits: "9007199254740993".', {
  takesNumbers: true,
});
export const DateScalar = textScalar("Date", 'A day: "2026-03-01".');
export const DateTimeScalar = textScalar("DateTime", 'An instant: "2026-03-01T09:30:00.000Z".');

/** Its objects have a prototype, unlike those of graphql-js, since type-graphql cannot look at one that has none. */
function fromLiteral(node: ValueNode, variables?: Readonly<Record<string, unknown>> | null): unknown {
  if (node.kind === Kind.INT || node.kind === Kind.FLOAT) return numberOf(node.value);
  if (node.kind === Kind.LIST) return node.values.map((element) => fromLiteral(element, variables));
  if (node.kind === Kind.OBJECT)
    return Object.fromEntries(node.fields.map(({ name, value }) => [name.value, fromLiteral(value, variables)]));
  const value = valueFromASTUntyped(node, variables);
  return typeof value === "object" && value && !Object.getPrototypeOf(value) ? structuredClone(value) : value;
}

export const JsonScalar = new GraphQLScalarType({
  name: "JSON",
  description: "Any JSON value.",
  parseValue: (value) => value,
  parseLiteral: (node, variables) => withPlainNumbers(fromLiteral(node, variables)),
});
