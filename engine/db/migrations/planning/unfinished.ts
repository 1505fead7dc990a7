// A concurrent build that fails or is killed leaves an invalid index: writes maintain it, and no read can use it.
import type { LiveIndex, LiveTable } from "../../catalog/catalog.js";
import { isOwnName, isOwnSearchIndex } from "../names.js";
import type { Planning } from "./plan.js";
import { isStrippedIndex } from "./stripped-indexes.js";

export const isUnfinished = ({ invalid, name }: LiveIndex): boolean =>
  invalid === true && (isOwnName(name) || isOwnSearchIndex(name) || isStrippedIndex(name));

/** The table as the rest of the planner sees it. */
export const withoutUnfinished = (table: LiveTable): LiveTable => ({
  ...table,
  indexes: table.indexes.filter((index) => !isUnfinished(index)),
});

export function planUnfinished({ plan, ddl }: Planning, tables: readonly LiveTable[]): void {
  for (const table of tables) {
    for (const { name } of table.indexes.filter(isUnfinished)) {
      plan.add("dropUnfinished", `Drop the unfinished index ${name}`, [ddl.dropIndex(table, name)], {
        touches: [{ table, how: "alter" }],
        online: { when: "before" },
      });
    }
  }
}
