import { type ComponentProps, memo } from "react";
import { editOf } from "../../rows/row-edits.js";
import { RecordRow } from "../record-row.js";

/** All that a row of the grid is drawn from. The grid's `change` and `activate` never go stale. */
function sourcesOf({ resource, columns, grid, tree, row }: ComponentProps<typeof RecordRow>): unknown[] {
  const activeName = grid?.active?.id === row.id && grid.active.name;
  const names = columns.map(({ name }) => name).join();
  return [resource, row, names, editOf(grid?.edits ?? [], row.id), activeName, grid?.saving, tree?.rowOf(row).state];
}

/** A key press draws its own row again, and not the hundred around it. */
export const GridRow = memo(RecordRow, (before, now) => {
  const earlier = sourcesOf(before);
  return sourcesOf(now).every((source, position) => source === earlier[position]);
});
