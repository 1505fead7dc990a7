import { TextValue } from "../../model/field-type.js";
import { isObject } from "../../model/is-object.js";

/** A copy for code that is not ours, in which a form's values are strings. */
export function withPlainText(value: unknown): unknown {
  if (value instanceof TextValue) return value.text;
  if (Array.isArray(value)) return value.map(withPlainText);
  if (!isObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, withPlainText(inner)]));
}
