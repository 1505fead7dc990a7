import type { FieldDecorator, FieldOptions, Optional } from "../declarations/options.js";
import { declareField } from "../declarations/registry.js";
import { type FieldType, ORDER_OPERATORS } from "../field-type.js";
import { invalidValue, msg } from "../message.js";

const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;

export interface UuidRules {
  /** On MySQL it is stored in a `binary(16)` column, in the order of its text, as Hibernate does. */
  readonly binary?: boolean;
}

export function uuidType({ binary }: UuidRules = {}): FieldType {
  return {
    name: "uuid",
    column: { kind: "uuid", binary },
    graphql: "ID",
    jsonSchema: { type: "string", format: "uuid" },
    widget: "text",
    options: ["binary"],
    rules: {},
    operators: ORDER_OPERATORS,
    sortable: true,
    parse(input) {
      if (typeof input === "string" && UUID.test(input)) return input.toLowerCase();
      throw invalidValue(msg`uuid.invalid: Must be a UUID, such as 123e4567-e89b-42d3-a456-426614174000.`);
    },
    toStored: (value: string) => value,
    fromStored: (text) => text,
  };
}

/** A UUID that is not the record's id. */
export function Uuid<O extends boolean = false>(
  options: FieldOptions<string> & UuidRules & Optional<O> = {},
): FieldDecorator<string, O> {
  return declareField(uuidType(options), options);
}
