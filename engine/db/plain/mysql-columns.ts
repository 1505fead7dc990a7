import type { ResultColumn, ValueKind } from "./statement.js";

/** MySQL calls `1` and `a = b` BIGINT too, but knows that they are short. A column's own width limits nothing. */
const MOST_SHORT_DIGITS = 9;

const KINDS: readonly (readonly [RegExp, ValueKind])[] = [
  [/^BOOL/, "boolean"],
  [/^BIGINT/, "bigint"],
  [/^((TINY|SMALL|MEDIUM)?INT|YEAR)/, "integer"],
  [/^DECIMAL/, "decimal"],
  [/^(FLOAT|DOUBLE)/, "float"],
  [/^DATETIME/, "timestamp"],
  [/^TIMESTAMP/, "instant"],
  [/^DATE/, "date"],
  [/^TIME/, "time"],
  [/^JSON/, "json"],
  [/BLOB|BINARY|GEOMETRY/, "bytes"],
];

export interface MysqlField {
  readonly name: string;
  /** As in DDL, in upper case. */
  readonly typeName: string;
  readonly length: number;
  /** Empty for a computed column. */
  readonly table: string;
  readonly column: string;
}

function kindOf({ typeName, length, table }: MysqlField): ValueKind {
  if ((typeName === "TINYINT" || typeName === "BIT") && length === 1) return "boolean";
  const kind = KINDS.find(([pattern]) => pattern.test(typeName))?.[1] ?? "text";
  return kind === "bigint" && !table && length > 0 && length <= MOST_SHORT_DIGITS ? "integer" : kind;
}

export function mysqlColumn(field: MysqlField): ResultColumn {
  const { name, table, column } = field;
  return { name, kind: kindOf(field), source: table ? { table, column } : undefined };
}
