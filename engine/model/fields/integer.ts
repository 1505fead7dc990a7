import type { FieldDecorator, FieldOptions, Optional } from "../declarations/options.js";
import { declareField } from "../declarations/registry.js";
import type { FieldType } from "../field-type.js";
import { invalidValue, msg } from "../message.js";
import { floatType, numberFromText } from "./float.js";
import { checkRange, compareNatively, type Range, rangedType } from "./range.js";

const INT32 = { min: -(2 ** 31), max: 2 ** 31 - 1 };

function parseInteger(input: unknown): number {
  if (typeof input !== "number" || !Number.isInteger(input))
    throw invalidValue(msg`value.notWhole: Must be a whole number.`);
  if (!Number.isSafeInteger(input))
    throw invalidValue(msg`integer.tooLarge: Is too large for a whole number of this kind.`);
  return input + 0;
}

export function integerType(rules: Range<number> = {}): FieldType {
  const ranged = rangedType("integer", rules, parseInteger);
  const range = { min: ranged.rules.min ?? INT32.min, max: ranged.rules.max ?? INT32.max };
  if (range.min < INT32.min || range.max > INT32.max) ranged.problems.push("has bounds past 32 bits. Use @BigInteger.");
  return {
    ...ranged,
    column: { kind: "integer" },
    graphql: "Int",
    jsonSchema: { type: "integer", minimum: range.min, maximum: range.max },
    rules: range,
    aggregates: () => ({
      // A sum outgrows GraphQL's 32-bit Int.
      sum: { ...floatType(), column: { kind: "bigint" } },
      avg: floatType(),
      min: integerType(),
      max: integerType(),
    }),
    check: (value: number) => checkRange(value, range, compareNatively),
    fromText: numberFromText,
    fromStored: Number,
  };
}

/** A whole number of 32 bits. */
export function Integer<O extends boolean = false>(
  options: FieldOptions<number> & Range<number> & Optional<O> = {},
): FieldDecorator<number, O> {
  return declareField(integerType(options), options);
}
