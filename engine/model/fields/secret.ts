import type { FieldType } from "../field-type.js";

/** The same type for values that are written, and never read, filtered or sorted on, or logged. */
export function asSecret(type: FieldType): FieldType {
  const isText = type.column.kind === "varchar" || type.column.kind === "uuid";
  return {
    ...type,
    jsonSchema: { ...type.jsonSchema, writeOnly: true },
    widget: isText ? "password" : type.widget,
    operators: [],
    sortable: false,
    aggregates: undefined,
    secret: true,
  };
}
