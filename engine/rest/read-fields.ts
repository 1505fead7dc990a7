import { ApiError } from "../model/errors.js";
import { type FieldType, InvalidValue, parseValue, type Value } from "../model/field-type.js";
import { isObject } from "../model/is-object.js";
import { didYouMean, quote } from "../model/suggest.js";
import { invalidInput } from "../records/write/plan/input.js";

type BodyShape = Readonly<Record<string, { readonly type: FieldType; readonly optional?: boolean }>>;

/** Reads the body of one of Haricot's own routes, with the same checks and messages as a resource's. */
export function readFields<S extends BodyShape>(body: unknown, shape: S): Partial<Record<keyof S, Value>> {
  const names = Object.keys(shape);
  if (!isObject(body)) throw new ApiError("BAD_REQUEST", `The body must be an object with: ${names.join(", ")}.`);
  const unknown = Object.keys(body).find((name) => !names.includes(name));
  if (unknown !== undefined) {
    throw invalidInput(
      Object.fromEntries([
        [unknown.slice(0, 100), `There is no field ${quote(unknown)}.${didYouMean(unknown, names)}`],
      ]),
    );
  }
  const values: Partial<Record<keyof S, Value>> = {};
  const errors: Record<string, string> = {};
  for (const [name, { type, optional }] of Object.entries(shape)) {
    try {
      const input = body[name] ?? undefined;
      if (input === undefined && optional) continue;
      if (input === undefined) throw new InvalidValue("Required.");
      const value = parseValue(type, input);
      type.check?.(value);
      values[name as keyof S] = value;
    } catch (error) {
      if (!(error instanceof InvalidValue)) throw error;
      errors[name] = error.message;
    }
  }
  if (Object.keys(errors).length > 0) throw invalidInput(errors);
  return values;
}
