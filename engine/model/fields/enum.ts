import type { FieldOptions } from "../declarations/options.js";
import { declareField } from "../declarations/registry.js";
import { EQUALITY_OPERATORS, type FieldType } from "../field-type.js";
import { invalidValue, msg } from "../message.js";

// Room to add a longer choice later without touching the column.
const SHORTEST_COLUMN = 64;

function choiceProblems(values: readonly string[]): string[] {
  if (values.length === 0) return ['has no choices. List them like @Enum(["open", "sold"]).'];
  if (values.some((value) => typeof value !== "string")) return ["has a choice that is not text. Give each as text."];
  return new Set(values).size < values.length ? ["lists a choice twice. Remove one."] : [];
}

export function enumType(values: readonly string[]): FieldType {
  return {
    name: "enum",
    column: { kind: "enum", length: Math.max(SHORTEST_COLUMN, ...values.map((value) => String(value).length)) },
    graphql: { oneOf: values },
    jsonSchema: { type: "string", enum: values },
    widget: "enum",
    rules: { values },
    operators: EQUALITY_OPERATORS,
    sortable: true,
    problems: choiceProblems(values),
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
  options: FieldOptions<NoInfer<V>> = {},
): PropertyDecorator {
  return declareField(enumType(typeof choices === "object" ? Object.values(choices) : []), options);
}
