// Parses and checks one member of a write's data.
import { exactAt } from "../../../model/exact-json.js";
import { parseValue, TextValue, toCode, unlessInvalid, type Value } from "../../../model/field-type.js";
import { withStoredDigits } from "../../../model/fields/json-digits.js";
import { isPromise } from "../../../model/is-object.js";
import { LIMITS } from "../../../model/limits.js";
import { invalidValue, msg, verbatim } from "../../../model/message.js";
import type { Field, ManyToManyRelation, Relation } from "../../../model/model.js";
import type { RecordData } from "../../context.js";
import { NewRecord } from "../../requests.js";
import { isAsRead, mayBeAsRead, PENDING, type Stored } from "./as-read.js";

// A form has no null: an input left empty stands for it.
const isEmpty = (input: unknown): boolean => input === null || (input instanceof TextValue && input.text === "");

function readNew({ target }: Relation, record: NewRecord): NewRecord {
  if (record.resource === target) return record;
  const message = msg`ref.wrongTarget: Must refer to a ${{ wanted: target.name }}, but refers to a new ${{ given: record.resource.name }}.`;
  throw invalidValue(message);
}

/** A schema is compiled without a type check, and an async or boolean validator must not pass for one that found nothing. */
export function validatorResult<V>(result: V, subject: string): V | undefined {
  if (typeof result !== "boolean" && !isPromise(result)) return result ?? undefined;
  throw new Error(`The validate of ${subject} must return a message or nothing. To wait, use a beforeWrite hook.`);
}

/** Parses a value and applies its field's rules. Throws InvalidValue. */
export function checkedValue(
  field: Pick<Field, "name" | "type" | "required" | "relation" | "validate">,
  input: unknown,
): Value | null {
  const value = isEmpty(input) ? null : (parseValue(field.type, input) as Value | null);
  if (value === null) {
    if (field.required) throw invalidValue(msg`value.required: Required.`);
    return null;
  }
  // Another application may have made a record whose id is empty.
  if (!field.relation || value !== "") field.type.check?.(value);
  const message = validatorResult(field.validate?.(toCode(field.type, value)), field.name);
  if (message !== undefined) throw invalidValue(verbatim(message));
  return value;
}

export function readValue(field: Field, input: unknown): Value | NewRecord | null {
  return input instanceof NewRecord && field.relation ? readNew(field.relation, input) : checkedValue(field, input);
}

/** The member of the data for a field. A JSON field's number keeps its digits. */
export const inputFor = ({ name, type }: Pick<Field, "name" | "type">, data: RecordData): unknown =>
  type.column.kind === "json" ? exactAt(data, name) : data[name];

/** Whether an update with this input would have to look at what its record holds. */
export function isInDoubt(field: Field, input: unknown): boolean {
  const value = unlessInvalid(() => readValue(field, input));
  return value === undefined || mayBeAsRead(field.type, input, value);
}

/** An update's value. It is null, for now, while the stored one is pending. */
export function readOverStored(field: Field, input: unknown, lookUp: () => Stored): Value | NewRecord | null {
  const { type } = field;
  const value = unlessInvalid(() => readValue(field, input));
  if (value !== undefined && !mayBeAsRead(type, input, value)) return value;
  const stored = lookUp();
  if (stored === PENDING) return null;
  if (stored === undefined) return readValue(field, input);
  if (isAsRead(type, input, stored)) return stored;
  return readValue(field, type.column.kind === "json" ? withStoredDigits(input as Value, stored) : input);
}

export function readIds(relation: ManyToManyRelation, input: unknown): (Value | NewRecord)[] {
  if (isEmpty(input)) return [];
  const list: unknown = input instanceof TextValue ? [input] : input;
  if (!Array.isArray(list)) throw invalidValue(msg`links.notAList: Must be a list of ids.`);
  if (list.length > LIMITS.linkedIds)
    throw invalidValue(msg`links.tooMany: Must have at most ${{ limit: LIMITS.linkedIds }} ids.`);
  const { type } = relation.target.key;
  const ids = list.map((id: unknown) => (id instanceof NewRecord ? readNew(relation, id) : parseValue(type, id)));
  return [...new Set(ids)];
}
