// Which field type serves a column.
import type { LiveColumn, StoredType } from "../../engine/db/catalog/catalog.js";
import { exactNumbersIn } from "../../engine/model/exact-json.js";
import { type ColumnType, type FieldType, unlessInvalid } from "../../engine/model/field-type.js";
import { binaryType, LONGEST_COMPARED } from "../../engine/model/fields/binary.js";
import { bitsType } from "../../engine/model/fields/bits.js";
import { booleanType } from "../../engine/model/fields/boolean.js";
import { dateType } from "../../engine/model/fields/date.js";
import { floatType } from "../../engine/model/fields/float.js";
import { intervalType } from "../../engine/model/fields/interval.js";
import { jsonType } from "../../engine/model/fields/json.js";
import { listType } from "../../engine/model/fields/list-of.js";
import { moneyType } from "../../engine/model/fields/money.js";
import { nativeType } from "../../engine/model/fields/native.js";
import { setType } from "../../engine/model/fields/set-of.js";
import { timeType } from "../../engine/model/fields/time-of-day.js";
import { timestampType } from "../../engine/model/fields/timestamp.js";
import { uuidType } from "../../engine/model/fields/uuid.js";
import { Call, type Options } from "./declarations.js";
import { type ColumnFacts, type Mapping, mapping } from "./mapping.js";
import { decimalOf, wholeNumberOf } from "./number-fields.js";
import { choiceOf, elementTextOf, textOf, unionOf } from "./text-fields.js";
import type { Traits } from "./traits.js";

const MOST_TIME_DIGITS = 6;
/** Short values that the database can compare. */
const ORDERED =
  /^(inet[46]?|cidr|macaddr8?|oid|pg_lsn|"char"|(\w+\.)?(ltree|isbn|isbn13|issn|ean13|upc)|(int4|int8|num|ts|tstz|date)range)$/;
/** Sixteen bytes that are no UUID. */
const NO_UUID = /hash|md5|digest|checksum|salt|nonce|addr|(^|_)(ip|iv|ipv6)(_|$)/i;

/** Haricot keeps a UUID in MySQL's char(36), but another application may keep anything there. */
export function isTextOf36({ sqlType }: LiveColumn): boolean {
  return sqlType === "char(36)";
}

export const isBinaryUuid = ({ sqlType }: LiveColumn): boolean => sqlType === "binary(16)";

function nativeOf({ column: { sqlType, type }, indexed }: ColumnFacts): Mapping {
  const spatial = type.kind === "geometry" || undefined;
  const sortable = (!spatial && (indexed || ORDERED.test(sqlType))) || undefined;
  return mapping("Native", "string", nativeType, { sortable, spatial });
}

function timeOf({ precision, zoned }: StoredType & { kind: "time" }, { unusual }: Traits): Mapping {
  const options = {
    precision: precision === MOST_TIME_DIGITS ? undefined : precision,
    zoned: zoned || undefined,
    elapsed: Boolean(unusual) || undefined,
  };
  return mapping("TimeOfDay", "string", timeType, options);
}

function listOf(facts: ColumnFacts, type: StoredType): Mapping {
  const sqlType = facts.column.sqlType.slice(0, -2);
  // The text of an array of boxes has a separator of its own.
  if (facts.traits.unusual || sqlType === "box") return nativeOf({ ...facts, indexed: false });
  const column = { ...facts.column, type, sqlType, domain: undefined };
  const isText = type.kind === "varchar" || type.kind === "text";
  const element = isText ? elementTextOf(type.length) : fieldOf({ ...facts, column, indexed: false });
  // Any array may hold nulls.
  const call = new Call(element.decorator, element.leading ?? [], { ...element.options, optional: true });
  const list = mapping("ListOf", `(${element.type} | null)[]`, () => listType(element.fieldType, true), {});
  return { ...list, leading: [call], ...(element.type === "unknown" && { type: "unknown[]" }) };
}

const PLAIN = {
  float: mapping("Float", "number", floatType, {}),
  date: mapping("DateOnly", "string", dateType, {}),
  timestamp: mapping("Timestamp", "Date", timestampType, {}),
  json: mapping("Json", "unknown", jsonType, {}),
  interval: mapping("Interval", "string", intervalType, {}),
};

function booleanOf({ column, traits }: ColumnFacts): Mapping {
  const { sqlType, default: fallback } = column;
  const isNumber = sqlType.startsWith("tinyint") && (traits.unusual || !/^[01]$/.test(fallback?.constant ?? "0"));
  if (!isNumber) return mapping("Bool", "boolean", booleanType, {});
  const range = sqlType.includes("unsigned") ? { min: 0n, max: 255n } : { min: -128n, max: 127n };
  return wholeNumberOf({ kind: "integer", ...range }, {});
}

export function fieldOf(facts: ColumnFacts): Mapping {
  const { column, traits } = facts;
  const { type } = column;
  switch (type.kind) {
    case "varchar":
    case "text":
      return textOf(facts, type.length);
    case "uuid":
      return isTextOf36(column) ? textOf(facts, 36) : mapping("Uuid", "string", uuidType, {});
    case "integer":
      return wholeNumberOf(type, traits);
    case "decimal":
      return decimalOf(column, type);
    case "money":
      return mapping("Money", "string", moneyType, { scale: traits.scale === 2 ? undefined : traits.scale });
    case "boolean":
      return booleanOf(facts);
    case "enum":
      return type.values.length > 0 ? choiceOf(type.values, { domain: column.domain }) : nativeOf(facts);
    case "set": {
      const set = mapping("SetOf", `(${unionOf(type.values)})[]`, () => setType(type.values), {});
      return set.fieldType.problems?.length ? nativeOf(facts) : { ...set, leading: [type.values] };
    }
    case "time":
      return timeOf(type, traits);
    case "binary": {
      if (isBinaryUuid(column) && !NO_UUID.test(column.name))
        return mapping("Uuid", "string", uuidType, { binary: true });
      const isShortKey = facts.indexed && (traits.longest ?? 0) <= LONGEST_COMPARED;
      const min = (type.fixed && type.length) || undefined;
      return mapping("Binary", "string", binaryType, {
        min,
        max: type.length || (isShortKey ? LONGEST_COMPARED : undefined),
      });
    }
    case "bits":
      return mapping("Bits", "string", bitsType, { length: type.fixed ? type.length : undefined });
    case "array":
      return listOf(facts, type.element);
    case "geometry":
    case "other":
      return nativeOf(facts);
    default:
      return PLAIN[type.kind];
  }
}

/** The catalog does not print a default of these as a class would declare it. */
const hasOwnSpelling = (type: ColumnType): boolean =>
  ["timestamp", "binary", "array", "native"].includes(type.kind) || (type.kind === "decimal" && type.money === true);

function constantOf(text: string | undefined, type: FieldType | undefined): unknown {
  if (text === undefined || !type || hasOwnSpelling(type.column)) return undefined;
  return unlessInvalid(() => {
    const value = type.parse(type.fromStored(text));
    type.check?.(value);
    return exactNumbersIn(value).length > 0 ? undefined : value;
  });
}

const needsValue = (column: LiveColumn): boolean =>
  !(column.nullable || column.default || column.identity || column.generated || column.refreshed);

/** What has to be guessed about who fills the column. */
export function fillingGuessOf(column: LiveColumn, { trigger }: Traits, type?: FieldType): string | undefined {
  if (!needsValue(column)) return undefined;
  if (trigger !== undefined) return `seems to be set by the trigger ${trigger}, so a create may leave it out`;
  if (type?.column.kind !== "native") return undefined;
  return `is writable, since a new row needs it; a write gives text that the database reads as ${column.sqlType}`;
}

/** Who fills the column. A constant is declared, so that forms show it; anything else is left to the database. */
export function fillingOf(column: LiveColumn, { trigger }: Traits, type?: FieldType): Options {
  if (column.generated || column.refreshed) return { readOnly: true, databaseDefault: true };
  if (needsValue(column) && trigger === undefined) return {};
  // Haricot cannot check such a value, so it writes one only where a new row needs it.
  const readOnly = type?.column.kind === "native" || undefined;
  if (column.nullable && !column.default && !column.identity) return { readOnly };
  const constant = constantOf(column.default?.constant, type);
  return constant === undefined ? { readOnly, databaseDefault: true } : { default: constant };
}
