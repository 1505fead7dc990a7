import type { FieldDecorator, FieldOptions, Optional } from "../declarations/options.js";
import { declareField } from "../declarations/registry.js";
import { EQUALITY_OPERATORS, type FieldType } from "../field-type.js";
import { invalidValue, msg } from "../message.js";

// Room to add a longer choice later without touching the column.
const SHORTEST_COLUMN = 64;

export interface EnumRules {
  /** The length of an existing `varchar` column, so that a migration leaves it as it is. */
  readonly length?: number;
  /** The existing column's type is a PostgreSQL domain over an enum type. */
  readonly domain?: boolean;
}

function choiceProblems(values: readonly string[]): string[] {
  if (values.length === 0) return ['has no choices. List them like @Enum(["open", "sold"]).'];
  if (values.some((value) => typeof value !== "string")) return ["has a choice that is not text. Give each as text."];
  return new Set(values).size < values.length ? ["lists a choice twice. Remove one."] : [];
}

export function enumType(values: readonly string[], { length = SHORTEST_COLUMN, domain }: EnumRules = {}): FieldType {
  return {
    name: "enum",
    column: { kind: "enum", length: Math.max(length, ...values.map((value) => String(value).length)), domain },
    graphql: { oneOf: values },
    jsonSchema: { type: "string", enum: values },
    widget: "enum",
    options: ["length", "domain"],
    rules: { values },
    operators: EQUALITY_OPERATORS,
    sortable: true,
    problems: Number.isInteger(length) ? choiceProblems(values) : ["has a length that is no whole number."],
    parse(input) {
      if (typeof input === "string" && values.includes(input)) return input;
      throw invalidValue(msg`value.notAChoice: Must be one of: ${{ choices: values.join(", ") }}.`);
    },
    toStored: (value: string) => value,
    fromStored: (text) => text,
  };
}

/** One of a list of choices, given as strings or as a TypeScript string enum. */
export function Enum<const V extends string>(
  choices: readonly V[] | Readonly<Record<string, V>>,
  options?: FieldOptions<NoInfer<V>> & EnumRules & Optional<false>,
): FieldDecorator<V, false>;
export function Enum<const V extends string>(
  choices: readonly V[] | Readonly<Record<string, V>>,
  options?: FieldOptions<NoInfer<V>> & EnumRules,
): FieldDecorator<V, boolean>;
export function Enum<const V extends string>(
  choices: readonly V[] | Readonly<Record<string, V>>,
  options: FieldOptions<NoInfer<V>> & EnumRules = {},
): PropertyDecorator {
  return declareField(enumType(typeof choices === "object" ? Object.values(choices) : [], options), options);
}
