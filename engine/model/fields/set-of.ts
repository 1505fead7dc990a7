import type { FieldDecorator, FieldOptions, Optional } from "../declarations/options.js";
import { declareField } from "../declarations/registry.js";
import { type FieldType, LIST_OPERATORS, parseValue } from "../field-type.js";
import { enumType } from "./enum.js";
import { listFromText, parseElements } from "./list-of.js";

export function setType(values: readonly string[]): FieldType {
  const element = enumType(values);
  const isStorable = values.every((value) => value !== "" && !String(value).includes(","));
  const example = values.slice(0, 1);
  return {
    name: "set",
    column: { kind: "set" },
    element,
    graphql: element.graphql,
    jsonSchema: { type: "array", items: { type: "string", enum: values }, examples: [example] },
    widget: "set",
    rules: { values, example },
    operators: LIST_OPERATORS,
    sortable: false,
    problems: isStorable ? element.problems : ["has a choice that is empty or holds a comma. Use @ListOf(Enum([…]))."],
    parse(input) {
      const chosen = parseElements(input, (one) => parseValue(element, one));
      return values.filter((value) => chosen.includes(value));
    },
    fromText: listFromText,
    toStored: (value: readonly string[]) => value.join(","),
    fromStored: (text) => (text === "" ? [] : text.split(",")),
  };
}

/** Any number of the choices, each once and in their declared order, as in a `set` column of MySQL. */
export function SetOf<const V extends string>(
  choices: readonly V[] | Readonly<Record<string, V>>,
  options?: Omit<FieldOptions<readonly NoInfer<V>[]>, "unique" | "index"> & Optional<false>,
): FieldDecorator<V[], false>;
export function SetOf<const V extends string>(
  choices: readonly V[] | Readonly<Record<string, V>>,
  options?: Omit<FieldOptions<readonly NoInfer<V>[]>, "unique" | "index">,
): FieldDecorator<V[], boolean>;
export function SetOf<const V extends string>(
  choices: readonly V[] | Readonly<Record<string, V>>,
  options: Omit<FieldOptions<readonly NoInfer<V>[]>, "unique" | "index"> = {},
): PropertyDecorator {
  return declareField(setType(typeof choices === "object" ? Object.values(choices) : []), options);
}
