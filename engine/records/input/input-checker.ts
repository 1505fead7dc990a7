// Checks a request's data against a declared input, and refuses it as a write to a resource is refused.
import type { StandardSchemaV1 } from "@standard-schema/spec";
import { type InputField, isStandardSchema } from "../../model/build/input-fields.js";
import { InvalidValue, toCode, type Value } from "../../model/field-type.js";
import { isObject } from "../../model/is-object.js";
import {
  apiError,
  atPath,
  invalidInput,
  invalidValue,
  type Message,
  messageOf,
  msg,
  sentences,
  verbatim,
} from "../../model/message.js";
import { quote, suggestion } from "../../model/suggest.js";
import type { RecordData } from "../context.js";
import { MOST_ERRORS } from "../write/error-path.js";
import { LONGEST_ERROR_KEY, NOT_AN_OBJECT } from "../write/plan/input.js";
import { checkedValue, inputFor } from "../write/plan/read-value.js";
import { type DeclaredInput, inputFieldsOf } from "./declared-input.js";
import { withPlainText } from "./plain-text.js";

/** A library's message may quote all that was sent. */
const LONGEST_MESSAGE = 500;

/** Takes parsed JSON, or what `nest` makes of a form or a query string. Gives the values as the code declares them. */
export type InputChecker = (data: unknown) => Promise<unknown>;

/** Parsing copies a list or an object, which a handler may then change. */
const copyOfDefault = ({ type, defaultValue }: InputField): Value | undefined =>
  typeof defaultValue === "object" ? type.parse(defaultValue) : defaultValue;

function valueOf(field: InputField, data: RecordData): Value | null | undefined {
  if (Object.hasOwn(data, field.name) && data[field.name] !== undefined)
    return checkedValue(field, inputFor(field, data));
  if (field.needsValue) throw invalidValue(msg`value.required: Required.`);
  return field.makeDefault ? checkedValue(field, field.makeDefault()) : copyOfDefault(field);
}

export function checkFields(fields: readonly InputField[], data: unknown = {}): RecordData {
  if (!isObject(data)) throw apiError("BAD_REQUEST", NOT_AN_OBJECT);
  const values = new Map<string, unknown>();
  const errors = new Map<string, Message>();
  for (const field of fields) {
    try {
      const value = valueOf(field, data);
      if (value !== undefined) values.set(field.name, toCode(field.type, value));
    } catch (error) {
      if (!(error instanceof InvalidValue)) throw error;
      errors.set(field.name, messageOf(error));
    }
  }
  const names = fields.map(({ name }) => name);
  const unknown = Object.keys(data).filter((name) => !names.includes(name));
  for (const name of unknown.slice(0, MOST_ERRORS)) {
    const message = msg`input.unknown: There is no field ${{ name: quote(name) }} here.`;
    errors.set(name.slice(0, LONGEST_ERROR_KEY), sentences(message, suggestion(name, names)));
  }
  if (errors.size > 0) throw invalidInput(Object.fromEntries(errors));
  return Object.fromEntries(values);
}

/** Like `lines.0.qty`, as for the children of a record. Empty for the input as a whole. */
function pathOf({ path = [] }: StandardSchemaV1.Issue): string {
  const keys = Array.from(path, (segment) => String(typeof segment === "object" ? segment.key : segment));
  return keys.join(".").slice(0, LONGEST_ERROR_KEY);
}

function refusal(issues: readonly StandardSchemaV1.Issue[]): Error {
  const errors = new Map<string, Message>();
  for (const issue of issues) {
    const path = pathOf(issue);
    if (!errors.has(path)) errors.set(path, verbatim(issue.message.slice(0, LONGEST_MESSAGE)));
    if (errors.size === MOST_ERRORS) break;
  }
  const whole = errors.get("");
  errors.delete("");
  if (!whole) return invalidInput(Object.fromEntries(errors));
  const [first] = errors;
  const details = first && { errors: Object.fromEntries(errors) };
  return apiError("VALIDATION_FAILED", sentences(whole, first && atPath(...first)), details);
}

async function checkBySchema({ "~standard": schema }: StandardSchemaV1, data: unknown): Promise<unknown> {
  let result = await schema.validate(withPlainText(data));
  // No data is as good as an empty form, whose errors name the fields.
  if (result.issues && data === undefined) result = await schema.validate({});
  if (result.issues) throw refusal(result.issues);
  return result.value;
}

/** For a declaration in which `inputProblems` has found none. */
export function inputChecker(input: DeclaredInput): InputChecker {
  if (isStandardSchema(input)) return (data) => checkBySchema(input, data);
  const fields = inputFieldsOf(input);
  return async (data) => checkFields(fields, data);
}
