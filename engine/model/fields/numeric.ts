import type { FieldDecorator, FieldOptions, Optional } from "../declarations/options.js";
import { declareField } from "../declarations/registry.js";
import type { FieldType } from "../field-type.js";
import { invalidValue, msg } from "../message.js";
import { countDigits, numberToText } from "./decimal.js";
import { compareNatively, type Range, rangedType } from "./range.js";

export interface NumericRules extends Range<number | string> {
  /** Digits in all. Without it, a value keeps the digits that it is given. */
  readonly precision?: number;
  /** Digits after the point; with a precision, 0 by default. With -2, values are whole hundreds. */
  readonly scale?: number;
}

// What PostgreSQL's `numeric` holds, and what a column can declare.
const MOST_WHOLE_DIGITS = 131_072;
const MOST_FRACTION_DIGITS = 16_383;
const MOST_DECLARED = 1_000;
const SHAPE = /^([-+]?)(\d*)(?:\.(\d*))?$/;

function withoutEndingZeros(digits: string): string {
  let end = digits.length;
  while (digits[end - 1] === "0") end--;
  return digits.slice(0, end);
}

/** With a scale, the fraction has that many digits, and more only where they are not zero. */
function spelled(text: string, scale: number | undefined): string | undefined {
  const [, sign, rawWhole = "", given = ""] = SHAPE.exec(text) ?? [];
  if (rawWhole + given === "") return undefined;
  const whole = rawWhole.replace(/^0+/, "") || "0";
  const fraction = scale === undefined ? given : withoutEndingZeros(given).padEnd(scale, "0");
  return `${sign === "-" && /[1-9]/.test(text) ? "-" : ""}${whole}${fraction && "."}${fraction}`;
}

function parseNumeric(input: unknown, scale: number | undefined): string {
  const text = typeof input === "number" && Number.isFinite(input) ? numberToText(input) : input;
  const value = typeof text === "string" ? spelled(text, scale) : undefined;
  if (value === undefined) throw invalidValue(msg`decimal.invalid: Must be a decimal number, such as "19.90".`);
  const { whole, fraction } = countDigits(value);
  if (whole > MOST_WHOLE_DIGITS || fraction > MOST_FRACTION_DIGITS)
    throw invalidValue(msg`decimal.tooLong: Has too many digits.`);
  return value;
}

function compare(a: string, b: string): number {
  const scale = Math.max(countDigits(a).fraction, countDigits(b).fraction);
  const units = (value: string): bigint => BigInt((spelled(value, scale) ?? "").replace(".", ""));
  return compareNatively(units(a), units(b));
}

function checkDigits(value: string, precision: number, scale: number): void {
  const { whole, fraction } = countDigits(value);
  const [after, before] = [Math.max(scale, 0), precision - scale];
  if (fraction > after)
    throw invalidValue(msg`decimal.tooManyAfter: Must have at most ${{ max: after }} digits after the point.`);
  const step = 10n ** BigInt(after - scale);
  if (scale < 0 && BigInt(value) % step !== 0n)
    throw invalidValue(msg`numeric.notAMultiple: Must be a multiple of ${{ step: String(step) }}.`);
  if (whole > Math.max(before, 0))
    throw invalidValue(
      msg`decimal.tooManyBefore: Must have at most ${{ max: Math.max(before, 0) }} digits before the point.`,
    );
  if (before < 0 && value.replace(/^-?0\.0*/, "").length > precision)
    throw invalidValue(
      msg`numeric.tooLarge: Must be closer to zero than ${{ bound: `0.${"1".padStart(-before, "0")}` }}.`,
    );
}

function shapeProblems({ precision, scale }: NumericRules): string[] {
  if (precision === undefined)
    return scale === undefined ? [] : ["has a scale but no precision. Give both, or neither."];
  const isSound = [precision, scale ?? 0].every((one) => Number.isInteger(one) && Math.abs(one) <= MOST_DECLARED);
  return isSound && precision > 0
    ? []
    : [`needs a precision from 1 to ${MOST_DECLARED}, and a scale from -${MOST_DECLARED} to ${MOST_DECLARED}.`];
}

export function numericType(rules: NumericRules = {}): FieldType {
  const problems = shapeProblems(rules);
  const precision = problems.length === 0 ? rules.precision : undefined;
  const scale = precision === undefined ? undefined : (rules.scale ?? 0);
  const ranged = rangedType("numeric", rules, (input) => parseNumeric(input, scale), compare);
  const example = ranged.rules.min ?? ranged.rules.max ?? "0";
  return {
    ...ranged,
    column: { kind: "numeric", precision, scale },
    graphql: "Decimal",
    jsonSchema: { type: "string", pattern: "^-?\\d+(\\.\\d+)?$", examples: [example] },
    options: ["min", "max", "precision", "scale"],
    rules: { precision, scale, ...ranged.rules, example },
    aggregates() {
      const exact = numericType();
      // An average comes with as many digits as the database cares to work out.
      const avg: FieldType = { ...exact, fromStored: (text) => spelled(text, 0) ?? text };
      return { sum: exact, avg, min: exact, max: exact };
    },
    problems: [...problems, ...ranged.problems],
    check(value: string) {
      ranged.check?.(value);
      if (precision !== undefined) checkDigits(value, precision, scale ?? 0);
    },
    fromStored: (text) => spelled(text, scale) ?? text,
  };
}

/** An exact number beyond what `Decimal` can declare. With no precision, "1.5" stays "1.5" and "1.50" stays "1.50". */
export function Numeric<O extends boolean = false>(
  options: FieldOptions<string> & NumericRules & Optional<O> = {},
): FieldDecorator<string, O> {
  return declareField(numericType(options), options);
}
