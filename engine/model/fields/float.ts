import type { FieldDecorator, FieldOptions, Optional } from "../declarations/options.js";
import { declareField } from "../declarations/registry.js";
import type { FieldType } from "../field-type.js";
import { invalidValue, msg } from "../message.js";
import { isSpecialNumber } from "../special-values.js";
import { type Range, rangedType } from "./range.js";

function parseFloatValue(input: unknown): number {
  if (typeof input !== "number" || !Number.isFinite(input)) throw invalidValue(msg`value.notNumber: Must be a number.`);
  return input + 0; // -0 becomes 0, which is all that MySQL stores
}

/** `Number()` alone would also take "", "0x10" and "Infinity". */
export function numberFromText(text: string): unknown {
  return /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i.test(text) ? Number(text) : text;
}

export function floatType(rules: Range<number> = {}): FieldType {
  const ranged = rangedType("float", rules, parseFloatValue);
  return {
    ...ranged,
    column: { kind: "float" },
    graphql: "Float",
    jsonSchema: { type: "number", minimum: ranged.rules.min, maximum: ranged.rules.max },
    aggregates: () => ({ sum: floatType(), avg: floatType(), min: floatType(), max: floatType() }),
    fromText: numberFromText,
    fromStored: (text) => (Number.isFinite(Number(text)) ? Number(text) : isSpecialNumber(text) ? text : null),
    toCode: Number,
  };
}

/** A measurement. Use `Decimal` for money. */
export function Float<O extends boolean = false>(
  options: FieldOptions<number> & Range<number> & Optional<O> = {},
): FieldDecorator<number, O> {
  return declareField(floatType(options), options);
}
