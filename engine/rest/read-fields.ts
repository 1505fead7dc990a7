import { type FieldType, InvalidValue, parseValue, type Value } from "../model/field-type.js";
import { isObject } from "../model/is-object.js";
import { apiError, invalidInput, invalidValue, type Message, messageOf, msg, sentences } from "../model/message.js";
import { quote, suggestion } from "../model/suggest.js";

type BodyShape = Readonly<Record<string, { readonly type: FieldType; readonly optional?: boolean }>>;

/** Reads the body of one of Haricot's own routes, with the same checks and messages as a resource's. */
export function readFields<S extends BodyShape>(body: unknown, shape: S): Partial<Record<keyof S, Value>> {
  const names = Object.keys(shape);
  if (!isObject(body)) {
    const message = msg`body.notAnObject: The body must be an object with: ${{ names: names.join(", ") }}.`;
    throw apiError("BAD_REQUEST", message);
  }
  const unknown = Object.keys(body).find((name) => !names.includes(name));
  if (unknown !== undefined) {
    const message = msg`field.noSuch: There is no field ${{ name: quote(unknown) }}.`;
    throw invalidInput({ [unknown.slice(0, 100)]: sentences(message, suggestion(unknown, names)) });
  }
  const values: Partial<Record<keyof S, Value>> = {};
  const errors: Record<string, Message> = {};
  for (const [name, { type, optional }] of Object.entries(shape)) {
    try {
      const input = body[name] ?? undefined;
      if (input === undefined && optional) continue;
      if (input === undefined) throw invalidValue(msg`value.required: Required.`);
      const value = parseValue(type, input);
      type.check?.(value);
      values[name as keyof S] = value;
    } catch (error) {
      if (!(error instanceof InvalidValue)) throw error;
      errors[name] = messageOf(error);
    }
  }
  if (Object.keys(errors).length > 0) throw invalidInput(errors);
  return values;
}
