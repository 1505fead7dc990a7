import { isObject } from "../../model/is-object.js";
import type { Condition } from "./condition.js";
import { isBound } from "./derived.js";
import type { Selection } from "./selection.js";

const MODEL_PARTS = new Set(["resource", "field", "fields", "relation", "computed"]);

const numbers = new WeakMap<object, number>();
let count = 0;

function numberOf(part: unknown): unknown {
  if (Array.isArray(part)) return part.map(numberOf);
  if (!isObject(part)) return part;
  if (isBound(part)) return { name: part.name, field: part.derived, ...part.binding };
  if (!numbers.has(part)) numbers.set(part, count++);
  return numbers.get(part);
}

const prints = new WeakMap<object, string>();

/** Equal only for plans that read the same. The model's own objects, which refer to each other, count by identity. */
export function fingerprint(plan: Condition | Selection): string {
  let print = prints.get(plan);
  print ??= JSON.stringify(plan, (key, value: unknown) => (MODEL_PARTS.has(key) ? numberOf(value) : value));
  prints.set(plan, print);
  return print;
}
