import { type SqlText, unchecked } from "../sql.js";
import { integerOf, type LiveDefault, type StoredType } from "./catalog.js";

const INTEGER_BITS = new Map([
  ["tinyint", 8],
  ["smallint", 16],
  ["mediumint", 24],
  ["int", 32],
  ["bigint", 64],
]);

const PLAIN_TYPES = new Map<string, StoredType>([
  ["tinytext", { kind: "text", length: 255 }],
  ["text", { kind: "text", length: 65_535 }],
  ["mediumtext", { kind: "text" }],
  ["longtext", { kind: "text" }],
  ["float", { kind: "float" }],
  ["double", { kind: "float" }],
  ["date", { kind: "date" }],
  ["datetime", { kind: "timestamp" }],
  ["timestamp", { kind: "timestamp" }],
  ["year", { kind: "integer", min: 1901n, max: 2155n }],
  ["uuid", { kind: "uuid" }],
  ["json", { kind: "json" }],
  ["tinyblob", { kind: "binary", length: 255 }],
  ["blob", { kind: "binary", length: 65_535 }],
  ["mediumblob", { kind: "binary" }],
  ["longblob", { kind: "binary" }],
  ["vector", { kind: "binary" }],
]);
const GEOMETRY = /^(geom|(multi)?(point|linestring|polygon)$)/;

const QUOTED = /'((?:[^'\\]|''|\\.)*)'/gs;
const ESCAPES: Readonly<Record<string, string>> = { n: "\n", r: "\r", t: "\t", "0": "\0", Z: "\u001a" };

function unescape(text: string): string {
  return text.replace(/''|\\(.)/gs, (_, escaped?: string) =>
    escaped === undefined ? "'" : (ESCAPES[escaped] ?? escaped),
  );
}

/** The texts in an expression that the server has printed, and the expression with a `?` for each. */
export function mysqlLiterals(expression: string): { texts: string[]; rest: string } {
  const texts = [...expression.matchAll(QUOTED)].map(([, text = ""]) => unescape(text));
  return { texts, rest: expression.replace(QUOTED, "?") };
}

/** A backslash means different things under different SQL modes; hexadecimal does not. */
export function mysqlLiteral(text: string): SqlText {
  const hex = (): string => `_utf8mb4 x'${Buffer.from(text).toString("hex")}'`;
  return unchecked(text.includes("\\") ? hex() : `'${text.replaceAll("'", "''")}'`);
}

export function parseMysqlType(sqlType: string): StoredType {
  const [, name = "", size, scale] = /^(\w+)(?:\((\d+)(?:,(\d+))?\))?/.exec(sqlType) ?? [];
  if (size === "1" && (name === "tinyint" || name === "bit")) return { kind: "boolean" };
  if (name === "char" && size === "36") return { kind: "uuid" };
  if (name === "char" || name === "varchar") return { kind: "varchar", length: Number(size) };
  if (name === "decimal") return { kind: "decimal", precision: Number(size), scale: Number(scale ?? 0) };
  if (name === "time") return { kind: "time", precision: Number(size ?? 0) };
  if (name === "bit") return { kind: "bits", length: Number(size), fixed: true };
  if (name === "binary" || name === "varbinary")
    return { kind: "binary", length: Number(size), fixed: name === "binary" };
  if (GEOMETRY.test(name)) return { kind: "geometry" };
  if (name === "enum" || name === "set") {
    return { kind: name, values: mysqlLiterals(sqlType).texts };
  }
  const bits = INTEGER_BITS.get(name);
  return bits ? integerOf(bits, sqlType.includes("unsigned")) : (PLAIN_TYPES.get(name) ?? { kind: "other" });
}

/** MariaDB prints a default as SQL. MySQL prints a constant bare, and marks an expression in `extra`. */
export function parseMysqlDefault(printed: string | null, extra: string, mariadb: boolean): LiveDefault | undefined {
  if (printed === null || (mariadb && printed === "NULL")) return undefined;
  const bit = /^b'([01])'$/.exec(printed)?.[1];
  if (bit) return { sql: printed, constant: bit };
  if (/^current_timestamp(\(\d?\))?$/i.test(printed) && (mariadb || extra.includes("DEFAULT_GENERATED"))) {
    return { sql: printed };
  }
  if (!mariadb) {
    if (extra.includes("DEFAULT_GENERATED")) return { sql: `(${printed.replace(/\\(['\\])/g, "$1")})` };
    return { sql: mysqlLiteral(printed), constant: printed };
  }
  if (/^-?\d+(\.\d+)?$/.test(printed)) return { sql: printed, constant: printed };
  const [whole, quoted = ""] = [...printed.matchAll(QUOTED)][0] ?? [];
  return whole === printed ? { sql: printed, constant: unescape(quoted) } : { sql: `(${printed})` };
}
