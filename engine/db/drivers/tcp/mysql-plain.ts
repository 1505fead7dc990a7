// The result of the application's own SQL, from mysql2's columns and unconverted bytes.
import type { FieldPacket } from "mysql2";
import type { Row } from "../../database.js";
import { mysqlColumn } from "../../plain/mysql-columns.js";
import { bytesAsText, type ResultColumn } from "../../plain/statement.js";

const BINARY_CHARSET = 63;

/** By the protocol's numbers. All others are strings. */
const TYPE_NAMES: Readonly<Record<number, string>> = {
  0: "DECIMAL",
  1: "TINYINT",
  2: "SMALLINT",
  3: "INT",
  4: "FLOAT",
  5: "DOUBLE",
  7: "TIMESTAMP",
  8: "BIGINT",
  9: "MEDIUMINT",
  10: "DATE",
  11: "TIME",
  12: "DATETIME",
  13: "YEAR",
  14: "DATE",
  16: "BIT",
  245: "JSON",
  246: "DECIMAL",
};

function mysqlTypeName(field: FieldPacket): string {
  // MariaDB's JSON is text that is marked as such.
  if ((field as { extendedFormat?: string }).extendedFormat === "json") return "JSON";
  return TYPE_NAMES[field.columnType ?? -1] ?? (field.characterSet === BINARY_CHARSET ? "VARBINARY" : "VARCHAR");
}

export interface ResultShape {
  readonly columns: readonly ResultColumn[];
  readonly rowOf: (cells: readonly (Buffer | null)[]) => Row;
}

export function shapeOf(fields: readonly FieldPacket[]): ResultShape {
  const described = fields.map((field) => {
    const [typeName, length] = [mysqlTypeName(field), field.columnLength ?? 0];
    const column = mysqlColumn({ name: field.name, typeName, length, table: field.orgTable, column: field.orgName });
    const asBits = (cell: Buffer): string =>
      BigInt(`0x0${cell.toString("hex")}`)
        .toString(2)
        .padStart(length, "0");
    return { column, asText: typeName === "BIT" ? asBits : column.kind === "bytes" ? bytesAsText : String };
  });
  return {
    columns: described.map(({ column }) => column),
    rowOf: (cells) => described.map(({ asText }, at) => (cells[at] ? asText(cells[at]) : null)),
  };
}
