import type { FieldDecorator, FieldOptions, Optional } from "../declarations/options.js";
import { declareField } from "../declarations/registry.js";
import type { FieldType } from "../field-type.js";
import { invalidValue, msg } from "../message.js";
import { compareNatively, type Range, rangedType } from "./range.js";

export interface DecimalRules extends Range<number | string> {
  /** Digits in all; 12 by default. */
  readonly precision?: number;
  /** Digits after the point; 2 by default. */
  readonly scale?: number;
}

// What MySQL's widest decimal holds on each side of the point.
const MOST_WHOLE_DIGITS = 35;
const MOST_FRACTION_DIGITS = 30;
// Any decimal of this many digits comes through a JSON number unchanged.
const EXACT_DIGITS = 15;
const AVERAGE_EXTRA_DIGITS = 4;
const SHAPE = /^([-+]?)(\d*)(?:\.(\d*))?$/;

/** Whether a number from JSON may stand for other digits than were sent. */
export const mayBeRounded = (input: number): boolean =>
  !Number.isSafeInteger(input) &&
  (Number(input.toPrecision(EXACT_DIGITS)) !== input || Math.abs(input) > Number.MAX_SAFE_INTEGER);

export function numberToText(input: number): string {
  if (Number.isSafeInteger(input)) return String(input);
  if (mayBeRounded(input))
    throw invalidValue(msg`number.inexact: Has more digits than a JSON number keeps exactly. Send it as a string.`);
  const [digits = "", exponent] = String(Math.abs(input)).split("e-");
  if (exponent === undefined) return String(input);
  return `${input < 0 ? "-" : ""}0.${"0".repeat(Number(exponent) - 1)}${digits.replace(".", "")}`;
}

/** At least `scale` digits after the point, and more only where they are not zero. */
function atScale(text: string, scale: number): string | undefined {
  const [, sign, rawWhole = "", rawFraction = ""] = SHAPE.exec(text) ?? [];
  if (rawWhole + rawFraction === "") return undefined;
  const whole = rawWhole.replace(/^0+/, "") || "0";
  const significant = rawFraction.replace(/0+$/, "");
  const fraction = significant.padEnd(scale, "0");
  return `${sign === "-" && whole + significant !== "0" ? "-" : ""}${whole}${fraction && "."}${fraction}`;
}

export function countDigits(value: string): { whole: number; fraction: number } {
  const [whole = "", fraction = ""] = value.replace(/^-?0?/, "").split(".");
  return { whole: whole.length, fraction: fraction.length };
}

function compareDecimals(a: string, b: string): number {
  const units = (value: string): bigint => {
    const [whole = "", fraction = ""] = value.split(".");
    return BigInt(whole + fraction.padEnd(MOST_FRACTION_DIGITS, "0"));
  };
  return compareNatively(units(a), units(b));
}

function parseDecimal(input: unknown, scale: number): string {
  const text = typeof input === "number" && Number.isFinite(input) ? numberToText(input) : input;
  const value = typeof text === "string" && text.length <= 200 ? atScale(text, scale) : undefined;
  if (value === undefined) throw invalidValue(msg`decimal.invalid: Must be a decimal number, such as "19.90".`);
  const { whole, fraction } = countDigits(value);
  if (whole > MOST_WHOLE_DIGITS || fraction > MOST_FRACTION_DIGITS)
    throw invalidValue(msg`decimal.tooLong: Has too many digits.`);
  return value;
}

function shapeProblems(precision: number, scale: number): string[] {
  const whole = precision - scale;
  const fits = scale >= 0 && scale <= MOST_FRACTION_DIGITS && whole >= 0 && whole <= MOST_WHOLE_DIGITS;
  if (fits && precision > 0 && [precision, scale].every(Number.isInteger)) return [];
  return [
    `has precision ${precision} and scale ${scale}. Precision counts all digits: allow at most ` +
      `${MOST_WHOLE_DIGITS} before the point and ${MOST_FRACTION_DIGITS} after it.`,
  ];
}

/** The type of an average: four more digits than `scale`, where they are not zero. */
export function averageType(scale: number): FieldType {
  const columnScale = Math.min(scale + AVERAGE_EXTRA_DIGITS, MOST_FRACTION_DIGITS);
  const precision = MOST_WHOLE_DIGITS + columnScale;
  return {
    ...decimalType({ precision: MOST_WHOLE_DIGITS, scale }),
    column: { kind: "decimal", precision, scale: columnScale },
  };
}

export function decimalType(rules: DecimalRules = {}): FieldType {
  const { precision = 12, scale = 2 } = rules;
  const ranged = rangedType("decimal", rules, (input) => parseDecimal(input, scale), compareDecimals);
  const unlimited = (): FieldType => decimalType({ precision: MOST_WHOLE_DIGITS + scale, scale });
  return {
    ...ranged,
    column: { kind: "decimal", precision, scale },
    graphql: "Decimal",
    jsonSchema: { type: "string", pattern: "^-?\\d+(\\.\\d+)?$", examples: [atScale("1", scale) ?? "1"] },
    options: ["min", "max", "precision", "scale"],
    rules: { precision, scale, ...ranged.rules },
    aggregates: () => ({ sum: unlimited(), avg: averageType(scale), min: unlimited(), max: unlimited() }),
    problems: [...shapeProblems(precision, scale), ...ranged.problems],
    check(value: string) {
      const { whole, fraction } = countDigits(value);
      if (fraction > scale)
        throw invalidValue(msg`decimal.tooManyAfter: Must have at most ${{ max: scale }} digits after the point.`);
      ranged.check?.(value);
      if (whole > precision - scale) {
        const message = msg`decimal.tooManyBefore: Must have at most ${{ max: precision - scale }} digits before the point.`;
        throw invalidValue(message);
      }
    },
    fromStored: (text) => (scale > 0 && text.at(-scale - 1) === "." ? text : (atScale(text, scale) ?? text)),
  };
}

/** An exact number, such as money. It travels as a string: "19.90". */
export function Decimal<O extends boolean = false>(
  options: FieldOptions<string> & DecimalRules & Optional<O> = {},
): FieldDecorator<string, O> {
  return declareField(decimalType(options), options);
}
