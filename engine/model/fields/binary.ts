import type { FieldDecorator, FieldOptions, Optional } from "../declarations/options.js";
import { declareField } from "../declarations/registry.js";
import { EQUALITY_OPERATORS, type FieldType } from "../field-type.js";
import { invalidValue, msg } from "../message.js";
import { lengthProblems } from "./range.js";

export interface BinaryRules {
  /** In bytes. */
  readonly min?: number;
  /** Up to 255, lists can also filter and sort by the field. */
  readonly max?: number;
}

export const LONGEST_COMPARED = 255;
const ALPHABET = /^[A-Za-z\d+/]*={0,2}$/;
// The bits that the last letter has left over are zero, so each value has one spelling.
const ENDING = /^([^=]{4}|[^=]{2}[AEIMQUYcgkosw048]=|[^=][AQgw]==|)$/;

export const isBase64 = (text: string): boolean =>
  text.length % 4 === 0 && ENDING.test(text.slice(-4)) && ALPHABET.test(text);

/** The number of bytes that base64 stands for. */
export const countBytes = (base64: string): number =>
  (base64.length / 4) * 3 - (base64.endsWith("==") ? 2 : base64.endsWith("=") ? 1 : 0);

export function binaryType({ min = 0, max }: BinaryRules = {}): FieldType {
  const isShort = max !== undefined && max <= LONGEST_COMPARED;
  const problems = lengthProblems(min, max);
  const example = problems.length === 0 && min <= LONGEST_COMPARED ? btoa("a".repeat(min || 1)) : undefined;
  return {
    name: "binary",
    column: { kind: "binary", length: isShort ? max : undefined },
    graphql: "String",
    jsonSchema: { type: "string", contentEncoding: "base64", examples: example && [example] },
    widget: isShort ? "bytes" : "binary",
    options: ["min", "max"],
    rules: { min, max, example },
    operators: isShort ? EQUALITY_OPERATORS : ["isNull"],
    sortable: isShort,
    unbounded: !isShort,
    problems,
    parse(input) {
      if (typeof input === "string" && isBase64(input)) return input;
      throw invalidValue(msg`binary.invalid: Must be bytes in base64, such as "SGk=".`);
    },
    check(value: string) {
      const length = countBytes(value);
      if (length < min)
        throw invalidValue(msg`binary.tooShort: Must be at least ${{ min }} bytes; this has ${{ length }}.`);
      if (max !== undefined && length > max)
        throw invalidValue(msg`binary.tooLong: Must be at most ${{ max }} bytes; this has ${{ length }}.`);
    },
    // In a query string a "+" arrives as a space.
    fromText: (text) => text.replaceAll(" ", "+"),
    toStored: (value: string) => value,
    fromStored: (text) => text,
  };
}

/** Bytes that are kept in the table itself. They travel as base64. For uploads, use `File`. */
export function Binary<O extends boolean = false>(
  options: FieldOptions<string> & BinaryRules & Optional<O> = {},
): FieldDecorator<string, O> {
  return declareField(binaryType(options), options);
}
