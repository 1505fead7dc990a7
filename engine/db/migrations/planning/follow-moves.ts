// Haricot's own tables name the application's. Going forwards `renamedFrom` covers that; going back, nothing else would.
import { CHANGE_TABLE, HOLDER_TABLE } from "../../system-tables.js";
import type { Move } from "../renames.js";
import type { Planning } from "./plan.js";
import { hasRows } from "./probes.js";

/** Ahead of the renames themselves, after which a killed run could no longer tell what had moved. */
export async function planFollowingMoves(planning: Planning, moves: readonly Move[]): Promise<void> {
  const { plan, ddl, catalog, quote } = planning;
  const text = (value: string): string => ddl.literal(value, ddl.storageOf({ kind: "varchar", length: 63 }));
  for (const { table, liveTable, column, liveName } of moves) {
    const isNamed = `table_name in (${text(liveTable)}, ${text(table.name)})`;
    const [change, where] =
      column === undefined
        ? [`table_name = ${text(table.name)}`, `table_name = ${text(liveName)}`]
        : [`column_name = ${text(column)}`, `${isNamed} and column_name = ${text(liveName)}`];
    for (const { name } of column === undefined ? [HOLDER_TABLE, CHANGE_TABLE] : [HOLDER_TABLE]) {
      const live = catalog.tables.find((one) => one.name === name);
      if (!live || !(await hasRows(planning, live, where))) continue;
      plan.add("release", `Point ${name} from ${liveName} back to ${column ?? table.name}`, [
        `update ${quote(name)} set ${change} where ${where}`,
      ]);
    }
  }
}
