// Nearly every comparison is one test. In a time zone, the hour after a change of the clocks can take several, or none.
import type { Comparison, Value } from "../../model/field-type.js";
import type { Field } from "../../model/model.js";
import type { Condition } from "./condition.js";

export function comparing(field: Field, kind: Comparison["kind"], value: Value): Condition {
  const alternatives = field.type.comparisons?.(kind, value);
  if (!alternatives) return { kind, field, value, asRead: true };
  const parts = alternatives.map((tests): Condition => ({
    kind: "and",
    parts: tests.map((test) => ({ ...test, field, asRead: true })),
  }));
  return { kind: "or", parts };
}

export function oneOf(field: Field, values: readonly Value[]): Condition {
  const formsOf = (value: Value): Value[] =>
    field.type.comparisons?.("eq", value)?.flatMap((tests) => tests.map((test) => test.value)) ?? [value];
  return { kind: "in", field, values: values.flatMap(formsOf), asRead: true };
}
