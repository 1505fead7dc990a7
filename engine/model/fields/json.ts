import type { FieldDecorator, FieldOptions, Optional } from "../declarations/options.js";
import { declareField } from "../declarations/registry.js";
import {
  exactAt,
  ExactNumber,
  isUnsafeWhole,
  parseExactly,
  stringifyExactly,
  withPlainNumbers,
} from "../exact-json.js";
import type { FieldType, Value } from "../field-type.js";
import { isObject } from "../is-object.js";
import { invalidValue, msg } from "../message.js";
import { INEXACT } from "./json-digits.js";
import { parseText } from "./text.js";

// MariaDB refuses JSON nested deeper than 31 levels.
const DEEPEST = 30;

/** PostgreSQL writes an exponent out, so a short text could stand for thousands of digits. */
const isInRange = ({ text }: ExactNumber): boolean =>
  Number.isFinite(Number(text)) && (Number(text) !== 0 || !/e/i.test(text));

/** Copies the value with its keys in order, so that equal values are equal as text. */
function canonical(input: unknown, depth: number): unknown {
  if (depth > DEEPEST) throw invalidValue(msg`json.tooDeep: Must be nested at most ${{ limit: DEEPEST }} levels deep.`);
  if (input === null || typeof input === "boolean") return input;
  if (typeof input === "string") return parseText(input);
  if (typeof input === "number" && Number.isFinite(input)) {
    if (isUnsafeWhole(input)) throw invalidValue(INEXACT);
    return input;
  }
  if (input instanceof ExactNumber && isInRange(input)) return input;
  if (Array.isArray(input)) return input.map((_, at) => canonical(exactAt(input, at), depth + 1));
  if (!isObject(input)) throw invalidValue(msg`json.invalid: Must be JSON.`);
  const keys = Object.keys(input).filter((key) => input[key] !== undefined);
  return Object.fromEntries(keys.toSorted().map((key) => [parseText(key), canonical(exactAt(input, key), depth + 1)]));
}

function parseOrKeep(text: string): Value | null {
  try {
    return parseExactly(text) as Value | null;
  } catch {
    return text;
  }
}

export function jsonType(): FieldType {
  return {
    name: "json",
    column: { kind: "json" },
    graphql: "JSON",
    jsonSchema: {},
    widget: "json",
    rules: {},
    operators: ["isNull"],
    sortable: false,
    unbounded: true,
    parse: (input) => canonical(input, 0) as Value,
    fromText: parseOrKeep,
    toStored: (value) => stringifyExactly(value),
    fromStored: parseOrKeep,
    toCode: withPlainNumbers,
  };
}

/** Any JSON value. A write replaces it whole. */
export function Json<V = unknown>(
  options?: Omit<FieldOptions<V>, "unique" | "index"> & Optional<false>,
): FieldDecorator<V, false>;
export function Json<V = unknown>(options?: Omit<FieldOptions<V>, "unique" | "index">): FieldDecorator<V, boolean>;
export function Json<V = unknown>(options: Omit<FieldOptions<V>, "unique" | "index"> = {}): PropertyDecorator {
  return declareField(jsonType(), options);
}
