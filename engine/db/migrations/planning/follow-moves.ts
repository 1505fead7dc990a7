// Rows of Haricot's own tables hold the names of the application's tables and columns. `renamedFrom` covers a rename,
// and this updates those rows when a rename is taken back.
import { isSameTable, tableName } from "../../../model/table-ref.js";
import { raw, type SqlText, sqlText } from "../../sql.js";
import { storedName } from "../../stored-names.js";
import type { TableSpec } from "../../tables.js";
import type { Move } from "../renames.js";
import type { Planning } from "./plan.js";
import { hasRows } from "./probes.js";

/** Ahead of the renames themselves, after which a killed run could no longer tell what had moved. */
export async function planFollowingMoves(
  planning: Planning,
  moves: readonly Move[],
  ownTables: readonly TableSpec[],
): Promise<void> {
  const { plan, ddl, catalog, quoteTable } = planning;
  const text = (value: string): SqlText => ddl.literal(value, ddl.storageOf({ kind: "varchar", length: 63 }));
  const having = (name: string): TableSpec[] => ownTables.filter((own) => own.columns.some((one) => one.name === name));
  const namingColumns = having("column_name");
  const namingTables = new Set([...namingColumns, ...having("table_name")]);
  for (const { table, liveTable, column, liveName } of moves) {
    const isNamed = sqlText`table_name in (${text(storedName(liveTable))}, ${text(storedName(table))})`;
    const [change, where] =
      column === undefined
        ? [sqlText`table_name = ${text(storedName(table))}`, sqlText`table_name = ${text(storedName(liveTable))}`]
        : [sqlText`column_name = ${text(column)}`, sqlText`${isNamed} and column_name = ${text(liveName)}`];
    for (const own of column === undefined ? namingTables : namingColumns) {
      const live = catalog.tables.find((one) => isSameTable(one, own));
      if (!live || !(await hasRows(planning.db, live, raw(where)))) continue;
      const update = `update ${quoteTable(own)} set ${change} where ${where}`;
      plan.add(
        "release",
        `Point ${tableName(own)} from ${column === undefined ? tableName(liveTable) : liveName} back to ${column ?? tableName(table)}`,
        [update],
      );
    }
  }
}
