import { type FieldType, parseValue, unlessInvalid, type Value } from "./field-type.js";
import type { Field } from "./model.js";

/** What tells a resource's records apart. Its value is a record's `id`; `IdColumns` writes the SQL for it. */
export class Key {
  /** The fields that hold it. */
  readonly fields: readonly Field[];
  /** The type of an id, as both APIs carry it. */
  readonly type: FieldType;

  /** `soleField` is for what needs the key to be one column, such as a generated id. Prefer the other members. */
  constructor(readonly soleField: Field) {
    this.fields = [soleField];
    this.type = soleField.type;
  }

  has(field: unknown): boolean {
    return field === this.soleField;
  }

  /** Whether these are the key's fields, and no others. */
  is(fields: readonly Field[]): boolean {
    return fields.length === 1 && this.has(fields[0]);
  }

  /** An id that cannot exist names no record, like any other that does not. */
  parse(input: unknown): Value | undefined {
    return unlessInvalid(() => parseValue(this.type, input));
  }

  /** The id as the one text that statements select, and that Haricot's own tables store. */
  toText(id: Value): string {
    return this.type.toStored(id);
  }

  fromText(text: string): Value {
    return this.type.fromStored(text) ?? text;
  }

  /** What each of the key's fields holds in the record with this id. */
  valuesOf(id: Value): [Field, Value][] {
    return [[this.soleField, id]];
  }

  /** The id that a write's values make up, if they give one. */
  idIn(values: ReadonlyMap<Field, Value | null>): Value | undefined {
    return values.get(this.soleField) ?? undefined;
  }
}
