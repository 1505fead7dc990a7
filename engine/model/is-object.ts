import { ExactNumber } from "./exact-json.js";
import { TextValue } from "./field-type.js";

/** True for what JSON calls an object. */
export function isObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== "object" || value === null) return false;
  return (
    !Array.isArray(value) && !(value instanceof Date || value instanceof TextValue || value instanceof ExactNumber)
  );
}

/** True for an object of no class, also one from another realm. */
export function isPlainObject(value: unknown): value is object {
  return (
    typeof value === "object" && value !== null && Object.getPrototypeOf(Object.getPrototypeOf(value) ?? value) === null
  );
}

export function isPromise(value: unknown): boolean {
  return isObject(value) && typeof value.then === "function";
}
