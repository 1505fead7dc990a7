import type { FieldDecorator, FieldOptions, Optional } from "../declarations/options.js";
import { declareField } from "../declarations/registry.js";
import type { FieldType } from "../field-type.js";
import { invalidValue, msg } from "../message.js";
import { averageType } from "./decimal.js";
import { compareNatively, type Range, rangedType } from "./range.js";

export function parseBigInteger(input: unknown): string {
  if (typeof input === "number" && Number.isInteger(input) && !Number.isSafeInteger(input)) {
    throw invalidValue(msg`number.inexact: Has more digits than a JSON number keeps exactly. Send it as a string.`);
  }
  const text = typeof input === "number" || typeof input === "bigint" ? String(input) : input;
  if (typeof text !== "string" || !/^-?\d{1,100}$/.test(text))
    throw invalidValue(msg`value.notWhole: Must be a whole number.`);
  const value = BigInt(text);
  if (BigInt.asIntN(64, value) !== value)
    throw invalidValue(msg`bigInteger.tooLarge: Is too large for a whole number of 64 bits.`);
  return String(value);
}

const compare = (a: string, b: string): number => compareNatively(BigInt(a), BigInt(b));

export function bigIntegerType(rules: Range<number | string> = {}): FieldType {
  return {
    ...rangedType("bigInteger", rules, parseBigInteger, compare),
    column: { kind: "bigint" },
    graphql: "BigInt",
    jsonSchema: { type: "string", pattern: "^-?\\d+$" },
    aggregates: () => ({ sum: bigIntegerType(), avg: averageType(0), min: bigIntegerType(), max: bigIntegerType() }),
    // MySQL pads a ZEROFILL column.
    fromStored: (text) => (text.startsWith("0") ? text.replace(/^0+(?=\d)/, "") : text),
  };
}

/** A whole number of 64 bits. It travels as a string. */
export function BigInteger<O extends boolean = false>(
  options: FieldOptions<string> & Range<number | string> & Optional<O> = {},
): FieldDecorator<string, O> {
  return declareField(bigIntegerType(options), options);
}
