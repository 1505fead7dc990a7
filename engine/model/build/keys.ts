// Keys that are declared with `@Resource({ key })`.
import { EQUALITY_OPERATORS, type FieldType, parseValue, TextValue } from "../field-type.js";
import { LONGEST_ID } from "../fields/id.js";
import { parseText, textType } from "../fields/text.js";
import { IdFormat } from "../id-format.js";
import { Key } from "../key.js";
import { invalidValue, msg } from "../message.js";
import type { Field } from "../model.js";
import { columnsOf } from "../parts.js";
import type { Build, MutableResource } from "./unfinished.js";

/** A value of these kinds is exact, short and readable as it is, so it can be an id by itself. */
const PLAIN_KINDS = ["varchar", "integer", "bigint", "decimal", "numeric", "uuid", "date", "enum"];

const SHORT_KINDS = ["integer", "bigint", "boolean", "uuid", "date", "timestamp"];

const lengthOf = ({ column }: FieldType): number => ("length" in column ? (column.length ?? LONGEST_ID) : 0);

const EXAMPLES: Readonly<Record<string, string>> = {
  date: "2026-03-01",
  timestamp: "2026-03-01 09:30:00",
  uuid: "123e4567-e89b-42d3-a456-000000000001",
};

function formattedType(format: IdFormat): FieldType {
  // A character takes up to four bytes, and base64 a third more.
  const length = format.types.reduce(
    (sum, type) => sum + (SHORT_KINDS.includes(type.column.kind) ? 60 : 6 * (lengthOf(type) || LONGEST_ID) + 2),
    0,
  );
  const example = format.join(format.types.map(({ column }) => EXAMPLES[column.kind] ?? "1"));
  return {
    name: "key",
    column: { kind: "varchar", length },
    graphql: "ID",
    jsonSchema: { type: "string", pattern: "^[A-Za-z0-9_~-]+$", examples: [example] },
    widget: "id",
    rules: { example },
    operators: EQUALITY_OPERATORS,
    sortable: true,
    parse(input) {
      if (typeof input === "string" && format.accepts(input)) return input;
      throw invalidValue(msg`id.invalid: Must be the id of a record, as a read gives it.`);
    },
    toStored: (value: string) => value,
    fromStored: (text) => text,
  };
}

/** An id is looked up as it is stored, whatever its field does to new text. */
function plainType(part: FieldType): FieldType {
  const type = part.column.kind === "varchar" ? { ...textType({ max: lengthOf(part) }), parse: parseText } : part;
  // GraphQL gives every id as text.
  const parse: FieldType["parse"] = (input) =>
    parseValue(type, typeof input === "string" ? new TextValue(input) : input);
  return { ...type, parse, graphql: "ID", widget: "id", aggregates: undefined, check: undefined, problems: undefined };
}

function whyNoPart({ type, required, stamp, access, relation }: Field): string | undefined {
  if (!type.sortable || type.secret || type.upload) return "it cannot be sorted by. Use a field that can, like @Text.";
  if (!required) return "it is optional. Remove optional.";
  if (stamp === "updated") return "every write changes it. Use another field.";
  if (access.read) return "it has a read rule, and an id shows its parts to every reader. Remove the rule.";
  return relation?.onDelete === "clear" ? 'it is cleared on delete. Use "cascade" or "refuse".' : undefined;
}

/** `named` are the fields that the option names. A relation among them can bring several columns. */
export function addDerivedKey({ report }: Build, resource: MutableResource, named: readonly Field[]): void {
  const parts = [...new Set(named.flatMap(columnsOf))];
  for (const field of new Set([...named, ...parts.filter(({ name }) => resource.members.has(name))])) {
    const reason = whyNoPart(field);
    if (reason) report(`${resource.name}.${field.relation?.name ?? field.name}`, `cannot be in the key, as ${reason}`);
  }
  const [only] = named.length === 1 ? named : [];
  const isPlain = only && !only.format && PLAIN_KINDS.includes(only.type.column.kind);
  // A key that is one relation has the ids of that relation's target.
  const format =
    isPlain && lengthOf(only.type) <= LONGEST_ID
      ? undefined
      : (only?.format ?? new IdFormat(parts.map(({ type }) => type)));
  const field: Field = {
    kind: "field",
    name: "id",
    label: "Id",
    table: resource.table,
    column: "$id",
    formerColumns: [],
    type: only && !format ? plainType(only.type) : formattedType(format as IdFormat),
    parts,
    format,
    required: true,
    databaseDefault: false,
    needsValue: false,
    readOnly: true,
    search: false,
    access: {},
  };
  resource.members.set(field.name, field);
  resource.key = new Key(field);
  resource.idSource = { kind: "client" };
}
