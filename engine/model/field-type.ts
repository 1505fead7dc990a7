export type JsonValue = string | number | boolean | null | readonly JsonValue[] | { readonly [key: string]: JsonValue };

/** A field's value as both APIs carry it. */
export type Value = Exclude<JsonValue, null>;

/** How a value is stored. Each dialect maps these to its own column types. */
export type ColumnType =
  | { readonly kind: "varchar"; readonly length: number; readonly ignoreCase?: boolean }
  | { readonly kind: "enum"; readonly length: number; readonly domain?: boolean }
  | { readonly kind: "decimal"; readonly precision: number; readonly scale: number; readonly money?: boolean }
  | { readonly kind: "numeric"; readonly precision?: number; readonly scale?: number }
  | { readonly kind: "uuid"; readonly binary?: boolean }
  | { readonly kind: "time"; readonly zoned?: boolean; readonly elapsed?: boolean }
  | { readonly kind: "binary" | "bits"; readonly length?: number }
  | { readonly kind: "array"; readonly element: ColumnType }
  /** Any other type, by the database's own text. */
  | { readonly kind: "native"; readonly spatial?: boolean }
  | { readonly kind: "interval" | "set" }
  /** `inSessionZone` is MySQL's TIMESTAMP, where the session may not be in UTC. */
  | { readonly kind: "timestamp"; readonly inSessionZone?: boolean }
  | { readonly kind: "text" | "integer" | "bigint" | "float" | "boolean" | "date" | "json" };

export const EQUALITY_OPERATORS = ["eq", "ne", "in", "nin", "isNull"] as const;
export const ORDER_OPERATORS = [...EQUALITY_OPERATORS, "lt", "lte", "gt", "gte"] as const;
export const TEXT_OPERATORS = [...ORDER_OPERATORS, "contains", "startsWith"] as const;
export const LIST_OPERATORS = ["has", "isNull"] as const;
export const OPERATORS = [...TEXT_OPERATORS, "has", "within"] as const;
export type Operator = (typeof OPERATORS)[number];

export interface Comparison {
  readonly kind: "eq" | "lt" | "lte" | "gt" | "gte";
  readonly value: Value;
}

export type Aggregate = "sum" | "avg" | "min" | "max";

export type GraphqlScalar =
  "ID" | "String" | "Int" | "Float" | "Boolean" | "BigInt" | "Decimal" | "Date" | "DateTime" | "JSON";

/** What a field asks of an uploaded file. */
export interface UploadRules {
  /** Any kind, when absent. */
  readonly kinds?: readonly string[];
  readonly maxBytes: number;
}

/** Everything that one kind of field knows about itself. Pure, so that the panel can run it too. */
export interface FieldType {
  readonly name: string;
  readonly column: ColumnType;
  /** Where a value is a list: the type of its elements. `graphql` is then theirs, and `has` takes one of them. */
  readonly element?: FieldType;
  readonly graphql: GraphqlScalar | { readonly oneOf: readonly string[] };
  readonly jsonSchema: Readonly<Record<string, JsonValue | undefined>>;
  /** Names the panel's input and display. */
  readonly widget: string;
  /** The names of the options that this type takes beyond those of every field. */
  readonly options?: readonly string[];
  /** The declared rules, as `/api/meta` shows them. */
  readonly rules: Readonly<Record<string, JsonValue | undefined>>;
  readonly operators: readonly Operator[];
  /** Whether lists sort and group by it. */
  readonly sortable: boolean;
  /** The type of each aggregate's result. */
  readonly aggregates?: () => Partial<Record<Aggregate, FieldType>>;
  /** Stored as a hash and never read back. */
  readonly secret?: boolean;
  /** Its value can be the address of an upload, which a write has to attach. */
  readonly upload?: UploadRules;
  /** May be longer than a database row that has a size limit. */
  readonly unbounded?: boolean;
  /** @internal On a timestamp whose column holds the wall clock of this zone. */
  readonly storedZone?: string;
  /** Faults in the declared options, each a phrase that follows the field's name. */
  readonly problems?: readonly string[];

  /** Reads a value of this type, for a filter or a write. Throws InvalidValue. */
  parse(input: unknown): Value;
  /** Applies the declared rules, for a write. Throws InvalidValue. */
  check?(value: Value): void;
  /** Turns the text of a query string or form into what `parse` takes. Without it, text is taken as it is. */
  fromText?(text: string): unknown;
  toStored(value: Value): string;
  fromStored(text: string): Value | null;
  /** Where the stored form does not compare as the value does: alternatives, each a list of tests that all hold. */
  comparisons?(kind: Comparison["kind"], value: Value): Comparison[][] | undefined;
  /** The value as the class declares it, where that differs from JSON. */
  toCode?(value: Value): unknown;
}

/** Says, in a sentence for the end user, what is wrong with one value. */
export class InvalidValue extends Error {
  override readonly name = "InvalidValue";
}

/** A value from a query string or a form, where everything is text and the field's type says what it means. */
export class TextValue {
  constructor(readonly text: string) {}
}

/** The text inside a `TextValue`, and any other input as it is. */
export const unwrapText = (input: unknown): unknown => (input instanceof TextValue ? input.text : input);

/** The same for an option of a request, where null means that it is not given. */
export const optionValue = (input: unknown): unknown => unwrapText(input) ?? undefined;

/** The value as the class declares it. */
export function toCode(type: FieldType, value: Value | null): unknown {
  return value !== null && type.toCode ? type.toCode(value) : value;
}

export function parseValue(type: FieldType, input: unknown): Value {
  if (!(input instanceof TextValue)) return type.parse(input);
  return type.parse(type.fromText ? type.fromText(input.text) : input.text);
}

/** Undefined in place of InvalidValue. */
export function unlessInvalid<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof InvalidValue) return undefined;
    throw error;
  }
}
