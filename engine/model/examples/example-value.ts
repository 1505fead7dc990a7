import type { JsonValue } from "../field-type.js";
import type { FieldMeta } from "../meta.js";
import { matchingText } from "./matching-text.js";

/** As much of a field as an example needs. The server and the panel both have it. */
export interface ExampleField extends Pick<FieldMeta, "label" | "type" | "rules" | "unique"> {
  /** It holds another record's id. */
  readonly refers?: boolean;
}

type Rules = FieldMeta["rules"];

const DAY_MS = 86_400_000;
const SOME_DAY = Date.parse("2026-03-01T09:30:00Z");

/** The value, or else the bound that it passes. */
function within(value: JsonValue, { min, max }: Rules, measure: (value: JsonValue) => number = Number): JsonValue {
  if (min !== undefined && measure(value) < measure(min)) return min;
  return max !== undefined && measure(value) > measure(max) ? max : value;
}

const timeOf = (value: JsonValue): number => Date.parse(value as string);
const instant = (serial: number): string => new Date(SOME_DAY + (serial - 1) * DAY_MS).toISOString();

function decimal(serial: number, rules: Rules): JsonValue {
  const room = 10 ** (Number(rules.precision) - Number(rules.scale));
  return within(String(serial % room), rules);
}

/** The first of the texts that the rules allow, or else one that is made to fit them. */
function text(wanted: readonly string[], rules: Rules, serial: number): string {
  const [min, max] = [Math.max(1, Number(rules.min ?? 1)), Number(rules.max ?? Infinity)];
  const pattern = typeof rules.pattern === "string" && new RegExp(rules.pattern, rules.patternFlags as string);
  const fits = (one: string): boolean => one.length >= min && one.length <= max && (!pattern || pattern.test(one));
  const [first = ""] = wanted;
  const fitted = first.slice(-max).trim().padEnd(min, "x");
  return [...wanted, fitted].find(fits) ?? (pattern ? matchingText(pattern, fits, serial - 1) : undefined) ?? fitted;
}

/**
 * A value that passes the field's declared rules. Each `variant` gives a unique field another one, chosen so that a
 * table is unlikely to hold it. A reference is to the record 1.
 */
export function exampleValue({ label, type, rules, unique, refers }: ExampleField, variant = 0): JsonValue {
  if (rules.example !== undefined) return rules.example;
  if (type === "list") {
    const element = rules.element as Pick<ExampleField, "type" | "rules">;
    return Array.from({ length: Number(rules.min) }, () => exampleValue({ ...element, label, unique: false }));
  }
  const serial = unique && !refers ? 900_001 + variant : 1;
  const mark = serial === 1 ? "" : String(serial);
  const choices = rules.values as readonly string[] | undefined;
  if (choices) return choices[(serial - 1) % choices.length] ?? "";
  switch (type) {
    case "boolean":
      return true;
    case "serial":
    case "integer":
    case "float":
      return within(serial, rules);
    case "bigInteger":
      return within(String(serial), rules);
    case "decimal":
      return decimal(serial, rules);
    case "date":
      return within(instant(serial % 1_000).slice(0, 10), rules, timeOf);
    case "timestamp":
      return within(instant(serial % 1_000), rules, timeOf);
    case "json":
      return {};
    case "uuid":
      return `123e4567-e89b-42d3-a456-${String(serial).padStart(12, "0")}`;
    case "email":
      return text([`ada${mark}@example.com`, `a${mark}@b.co`], rules, serial);
    case "url":
    case "file":
    case "image":
      return text([`https://example.com/${mark}`], rules, serial);
    case "password":
      return text(["Replace-this-password-1"], rules, serial);
    default:
      return text([`Example ${label.toLowerCase()} ${mark}`.trim(), `Example${mark}`], rules, serial);
  }
}

/** The field for an example of an update: a plain one, whose change is the least likely to be refused or regretted. */
export function fieldToChange<F extends ExampleField>(writable: readonly F[]): F | undefined {
  // A list's example is the empty one, which would erase it.
  const plain = writable.filter(({ type, refers }) => !refers && !["password", "file", "image", "list"].includes(type));
  return plain.find(({ unique }) => !unique) ?? plain[0];
}
