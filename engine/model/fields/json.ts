import type { FieldOptions } from "../declarations/options.js";
import { declareField } from "../declarations/registry.js";
import type { FieldType, Value } from "../field-type.js";
import { isObject } from "../is-object.js";
import { invalidValue, msg } from "../message.js";
import { parseText } from "./text.js";

// MariaDB refuses JSON nested deeper than 31 levels.
const DEEPEST = 30;

/** Copies the value with its keys in order, so that equal values are equal as text. */
function canonical(input: unknown, depth: number): unknown {
  if (depth > DEEPEST) throw invalidValue(msg`json.tooDeep: Must be nested at most ${{ limit: DEEPEST }} levels deep.`);
  if (input === null || typeof input === "boolean") return input;
  if (typeof input === "string") return parseText(input);
  if (typeof input === "number" && Number.isFinite(input)) {
    if (Math.abs(input) <= Number.MAX_SAFE_INTEGER || Math.abs(input) >= 1e21) return input;
    const message = msg`json.inexact: Holds a whole number with more digits than JSON keeps exactly. Send that one as a string.`;
    throw invalidValue(message);
  }
  if (Array.isArray(input)) return input.map((element) => canonical(element, depth + 1));
  if (!isObject(input)) throw invalidValue(msg`json.invalid: Must be JSON.`);
  const keys = Object.keys(input).filter((key) => input[key] !== undefined);
  return Object.fromEntries(keys.toSorted().map((key) => [parseText(key), canonical(input[key], depth + 1)]));
}

function parseOrKeep(text: string): Value | null {
  try {
    return JSON.parse(text) as Value | null;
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
    toStored: (value) => JSON.stringify(value),
    fromStored: parseOrKeep,
  };
}

/** Any JSON value. A write replaces it whole. */
export function Json<V = unknown>(options: Omit<FieldOptions<V>, "unique" | "index"> = {}): PropertyDecorator {
  return declareField(jsonType(), options);
}
