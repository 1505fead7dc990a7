import type { FieldDecorator, FieldOptions, Optional } from "../declarations/options.js";
import { declareField } from "../declarations/registry.js";
import { EQUALITY_OPERATORS, type FieldType } from "../field-type.js";
import { invalidValue, msg } from "../message.js";
import { lengthProblems } from "./range.js";

export interface BitsRules {
  /** The number of bits in every value. Without it their number varies, which only PostgreSQL can store. */
  readonly length?: number;
}

const LONGEST_COMPARED = 2_048;

export function bitsType({ length }: BitsRules = {}): FieldType {
  const isShort = length !== undefined && length <= LONGEST_COMPARED;
  const example = "1".padStart(isShort ? length : 4, "0");
  return {
    name: "bits",
    column: { kind: "bits", length },
    graphql: "String",
    jsonSchema: { type: "string", pattern: "^[01]*$", minLength: length, maxLength: length, examples: [example] },
    widget: "text",
    options: ["length"],
    rules: { length, example },
    operators: EQUALITY_OPERATORS,
    sortable: isShort,
    unbounded: !isShort,
    problems: lengthProblems(0, length).map(() => "has a length that is no whole number above 0."),
    parse(input) {
      if (typeof input !== "string" || !/^[01]*$/.test(input))
        throw invalidValue(msg`bits.invalid: Must be text of zeros and ones, such as "0110".`);
      if (length !== undefined && input.length !== length)
        throw invalidValue(msg`bits.length: Must have exactly ${{ length }} bits.`);
      return input;
    },
    toStored: (value: string) => value,
    fromStored: (text) => text,
  };
}

/** A row of bits, as in a `bit(n)` column. It travels as text: "0110". */
export function Bits<O extends boolean = false>(
  options: FieldOptions<string> & BitsRules & Optional<O> = {},
): FieldDecorator<string, O> {
  return declareField(bitsType(options), options);
}
