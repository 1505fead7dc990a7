import type { ColumnOptions } from "../declarations/options.js";
import { declareMember } from "../declarations/registry.js";
import type { FieldType } from "../field-type.js";
import { bigIntegerType, parseBigInteger } from "./big-integer.js";
import { ID_SOURCE_OPTIONS, idSourceOf, type IdSourceOptions, idSourceProblems } from "./id-source.js";
import { textType } from "./text.js";
import { type UuidRules, uuidType } from "./uuid.js";

export interface IdOptions
  extends IdSourceOptions, UuidRules, Pick<ColumnOptions, "label" | "description" | "column" | "renamedFrom"> {
  /** "serial" (a number) by default. The others are strings; a "text" id is the client's to choose, unless the database gives it. */
  readonly type?: "serial" | "bigint" | "uuid" | "text";
  /** The longest "text" id: 255 by default, and at most. */
  readonly max?: number;
}

/** An existing table's key may be wider than its class says; past 2^53 it is a string, so that no digit changes. */
function exactNumber(digits: string): number | string {
  const value = Number(digits);
  return Number.isSafeInteger(value) ? value : digits;
}

function serialType(): FieldType {
  return {
    ...bigIntegerType(),
    name: "serial",
    column: { kind: "integer" },
    jsonSchema: { type: "integer" },
    parse: (input) => exactNumber(parseBigInteger(input)),
    check: undefined,
    toStored: (value: number | string) => String(value),
    fromStored: exactNumber,
  };
}

/** What the change log keeps of an id. */
export const LONGEST_ID = 255;

function textIdType({ max }: IdOptions): FieldType {
  const type = textType({ max });
  if (max === undefined || max <= LONGEST_ID) return type;
  return { ...type, problems: [`is an id, so its max must be at most ${LONGEST_ID}.`] };
}

const ID_OPTIONS = ["type", "max", "binary", ...ID_SOURCE_OPTIONS];

const ID_TYPES = {
  serial: serialType,
  bigint: () => bigIntegerType(),
  uuid: uuidType,
  text: textIdType,
};

/** The record's key. The property is always called `id`; the column can be called anything. */
export function Id(options: IdOptions = {}): PropertyDecorator {
  const { type = "serial" } = options;
  const base: FieldType = Object.hasOwn(ID_TYPES, type)
    ? ID_TYPES[type](options)
    : { ...serialType(), problems: [`has the id type "${type}". Use one of: ${Object.keys(ID_TYPES).join(", ")}.`] };
  const problems = [...(base.problems ?? []), ...idSourceProblems(type, options)];
  return declareMember({
    kind: "field",
    type: { ...base, graphql: "ID", widget: "id", aggregates: undefined, options: ID_OPTIONS, problems },
    options,
    idSource: idSourceOf(type, options),
  });
}
