import { type FieldType, parseValue, unlessInvalid, type Value } from "./field-type.js";
import type { IdFormat } from "./id-format.js";
import type { Field } from "./model.js";
import { columnsOf } from "./parts.js";

/** What tells a resource's records apart. Its value is a record's `id`; `IdColumns` writes the SQL for it. */
export class Key {
  /** The fields whose columns hold it, in the key's order. */
  readonly fields: readonly Field[];
  /** The first of `fields`, for what needs the key to be one column, such as a generated id. */
  readonly soleField: Field;
  /** The type of an id, as both APIs carry it. */
  readonly type: FieldType;
  /** Absent where an id is simply the value of one column. */
  readonly format?: IdFormat;
  /** It is declared with `key`, so the id is made from other fields. */
  readonly hasParts: boolean;

  /** `idField` is the field `id`. */
  constructor(readonly idField: Field) {
    this.fields = columnsOf(idField);
    this.soleField = this.fields[0] ?? idField;
    this.type = idField.type;
    this.format = idField.format;
    this.hasParts = idField.parts !== undefined;
  }

  /** Whether the field holds nothing but the key, or a part of it. */
  has(field: unknown): boolean {
    if (field === this.idField) return true;
    return (
      this.hasParts && field !== undefined && columnsOf(field as Field).every((part) => this.fields.includes(part))
    );
  }

  /** Whether these fields are the id alone. */
  is(fields: readonly Field[]): boolean {
    return fields.length === 1 && fields[0] === this.idField;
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

  /** The stored text of each of `fields`, in the record whose id has this text. */
  split(text: string): string[] {
    return this.format?.split(text) ?? [text];
  }

  /** The values by which a write gives a new record this id. */
  valuesOf(id: Value): [Field, Value][] {
    return [[this.idField, id]];
  }

  /** The id among a write's values, if they give it as such. */
  idIn(values: ReadonlyMap<Field, Value | null>): Value | undefined {
    return values.get(this.idField) ?? undefined;
  }
}
