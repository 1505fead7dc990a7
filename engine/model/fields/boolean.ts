import type { FieldDecorator, FieldOptions, Optional } from "../declarations/options.js";
import { declareField } from "../declarations/registry.js";
import { EQUALITY_OPERATORS, type FieldType } from "../field-type.js";
import { invalidValue, msg } from "../message.js";

// "on" is what a ticked checkbox sends.
const SPELLINGS = new Map([
  ["true", true],
  ["1", true],
  ["on", true],
  ["false", false],
  ["0", false],
  ["off", false],
]);

export function booleanFromText(text: string): unknown {
  return SPELLINGS.get(text.toLowerCase()) ?? text;
}

export function booleanType(): FieldType {
  return {
    name: "boolean",
    column: { kind: "boolean" },
    graphql: "Boolean",
    jsonSchema: { type: "boolean" },
    widget: "boolean",
    rules: {},
    operators: EQUALITY_OPERATORS,
    sortable: true,
    parse(input) {
      if (typeof input !== "boolean") throw invalidValue(msg`value.notBoolean: Must be true or false.`);
      return input;
    },
    fromText: booleanFromText,
    toStored: (value) => (value ? "1" : "0"),
    fromStored: (text) => text !== "false" && text !== "0",
  };
}

export function Bool<O extends boolean = false>(
  options: FieldOptions<boolean> & Optional<O> = {},
): FieldDecorator<boolean, O> {
  return declareField(booleanType(), options);
}
