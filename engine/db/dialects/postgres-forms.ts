// Types whose own text depends on the session's settings, or is not what their field type reads.
import type { ColumnType } from "../../model/field-type.js";
import { storedElements } from "../../model/fields/list-of.js";
import type { StoredType } from "../catalog/catalog.js";
import { type Sql, sql, type SqlText, sqlText, Untyped } from "../sql.js";

const asText = (expression: SqlText): SqlText => sqlText`cast(${expression} as text)`;
export const isMoney = (type: ColumnType): boolean => type.kind === "decimal" && type.money === true;

/** ISO 8601, whatever IntervalStyle is. An infinite interval has no parts. */
function readInterval(expression: SqlText): SqlText {
  const parts = sqlText`'P' || extract(year from ${expression}) || 'Y' || extract(month from ${expression}) || 'M' || extract(day from ${expression}) || 'DT' || extract(hour from ${expression}) || 'H' || extract(minute from ${expression}) || 'M' || cast(extract(second from ${expression}) as numeric(8,6)) || 'S'`;
  return sqlText`coalesce(${parts}, ${asText(expression)})`;
}

/** A plain list as JSON. Any other array, with more dimensions or a first index that is not 1, as its own text. */
function readArray(expression: SqlText, element: ColumnType): SqlText {
  const each = readForm(sqlText`haricot_element`, element);
  // In a select list, `unnest` leaves a composite element whole.
  const texts = each
    ? sqlText`array(select ${each} from (select unnest(${expression}) as haricot_element) haricot_elements)`
    : sqlText`cast(${expression} as text[])`;
  const isOdd = sqlText`array_ndims(${expression}) > 1 or array_lower(${expression}, 1) <> 1`;
  return sqlText`case when ${isOdd} then ${asText(expression)} when cardinality(${expression}) >= 0 then cast(to_json(${texts}) as text) end`;
}

/** Undefined where a cast to text will do. */
export function readForm(expression: SqlText, type: ColumnType): SqlText | undefined {
  switch (type.kind) {
    case "interval":
      return readInterval(expression);
    case "binary":
      return sqlText`replace(encode(${expression}, 'base64'), chr(10), '')`;
    case "array":
      return readArray(expression, type.element);
    case "native":
      // The cast would add "/32" to every host's address.
      return sqlText`case when cast(pg_typeof(${expression}) as text) = 'inet' then nullif(concat(${expression}), '') else ${asText(expression)} end`;
    default:
      return isMoney(type) ? asText(sqlText`cast(${expression} as numeric)`) : undefined;
  }
}

const HAS_ITS_ZONE = /infinity$|:[\d.]+[-+]\d\d(:\d\d)*( BC)?$/;

/** Stored text as the column's own type parses it. */
export function inputText(text: string, type: ColumnType | StoredType): string {
  if (type.kind === "binary") return `\\x${Buffer.from(text, "base64").toString("hex")}`;
  // `timestamptz` honours the offset and `timestamp` drops it, so both get UTC whatever the session's zone.
  if (type.kind === "timestamp") return HAS_ITS_ZONE.test(text) ? text : text.replace(/( BC)?$/, "+00$1");
  const elements = type.kind === "array" ? storedElements(text) : undefined;
  if (type.kind !== "array" || !elements) return text;
  return arrayLiteral(elements.map((one) => (one === null ? null : inputText(one, type.element))));
}

export const arrayLiteral = (texts: readonly (string | null)[]): string =>
  `{${texts.map((text) => (text === null ? "NULL" : `"${text.replace(/["\\]/g, "\\$&")}"`)).join()}}`;

/** Undefined for the types that have no form of their own. */
export function bindForm(text: string, type: ColumnType): Sql | undefined {
  if (type.kind === "binary") return sql`decode(${text}, 'base64')`;
  // Text would be read by lc_monetary, to which "1.50" may mean 150.
  if (isMoney(type)) return sql`cast(cast(${text} as numeric) as money)`;
  if (type.kind !== "array") return undefined;
  const literal = inputText(text, type);
  const isAmounts = isMoney(type.element) && literal !== text;
  return isAmounts ? sql`cast(cast(${literal} as numeric[]) as money[])` : sql`${new Untyped(literal)}`;
}
