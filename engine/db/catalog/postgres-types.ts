import { integerOf, type LiveDefault, type StoredType } from "./catalog.js";

const PLAIN_TYPES = new Map<string, StoredType>([
  ["smallint", integerOf(16)],
  ["integer", integerOf(32)],
  ["bigint", integerOf(64)],
  ["numeric", { kind: "decimal" }],
  ["real", { kind: "float" }],
  ["double precision", { kind: "float" }],
  ["text", { kind: "text" }],
  ["bpchar", { kind: "text" }],
  ["name", { kind: "varchar", length: 63 }],
  ["bytea", { kind: "binary" }],
  ["money", { kind: "money" }],
  ["character varying", { kind: "text" }],
  ["boolean", { kind: "boolean" }],
  ["date", { kind: "date" }],
  ["uuid", { kind: "uuid" }],
  ["json", { kind: "json" }],
  ["jsonb", { kind: "json" }],
]);

export function parsePostgresType(sqlType: string): StoredType {
  if (sqlType.endsWith("[]")) return { kind: "array", element: parsePostgresType(sqlType.slice(0, -2)) };
  // An extension's type has its schema before it, unless that is on the search path.
  if (/(^|\.)citext$/.test(sqlType)) return { kind: "text" };
  const length = /^(?:varchar|character varying|character)\((\d+)\)$/.exec(sqlType)?.[1];
  if (length) return { kind: "varchar", length: Number(length) };
  const [, precision, scale] = /^numeric\((\d+),(-?\d+)\)$/.exec(sqlType) ?? [];
  if (precision) return { kind: "decimal", precision: Number(precision), scale: Number(scale) };
  if (/^timestamp(tz)?(\(\d\))?( with(out)? time zone)?$/.test(sqlType)) return { kind: "timestamp" };
  const [time, digits = 6, zone] = /^time(?:\((\d)\))?(?: without time zone|( with time zone))?$/.exec(sqlType) ?? [];
  if (time) return { kind: "time", precision: Number(digits), zoned: zone !== undefined };
  const [bits, varying, count] = /^bit( varying)?(?:\((\d+)\))?$/.exec(sqlType) ?? [];
  if (bits) return { kind: "bits", length: count ? Number(count) : undefined, fixed: !varying };
  if (/^interval\b[ a-z]*(\(\d\))?$/.test(sqlType)) return { kind: "interval" };
  return PLAIN_TYPES.get(sqlType) ?? { kind: "other" };
}

export function parsePostgresDefault(sql: string | null): LiveDefault | undefined {
  if (sql === null || /^NULL(::[^']*)?$/.test(sql)) return undefined;
  const quoted = /^'((?:[^']|'')*)'(?:::[\w ."]+(?:\([\d,]+\))?(?:\[\])?)?$/.exec(sql)?.[1];
  return { sql, constant: quoted?.replaceAll("''", "'") ?? /^(-?\d+(\.\d+)?|true|false)$/.exec(sql)?.[0] };
}
