// The columns of Haricot's own tables.
// Times are milliseconds since 1970, so that no zone or clock setting of the database comes into it.
import type { ColumnSpec, TableSpec } from "./tables.js";

export const text = (name: string, length: number): ColumnSpec => ({
  name,
  type: { kind: "varchar", length },
  nullable: false,
});
export const bigint = (name: string): ColumnSpec => ({ name, type: { kind: "bigint" }, nullable: false });
export const longText = (name: string): ColumnSpec => ({ name, type: { kind: "text" }, nullable: true });
export const optional = (column: ColumnSpec): ColumnSpec => ({ ...column, nullable: true });
export const indexesOn = (...columns: string[]): TableSpec["indexes"] =>
  columns.map((column) => ({ columns: [column], unique: false }));
