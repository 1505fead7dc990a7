// What a delete loses in an existing database beyond the classes, which is all that the log does not hold.
// It asks the catalog and reads no rows, so it tells nothing of records that the caller may not see.
import { type OutlineColumn, readOutline } from "../../../db/catalog/outline.js";
import { findTable } from "../../../db/catalog/own-schema.js";
import type { DeleteDryRun } from "../../../model/delete-dry-run.js";
import type { ResourceModel } from "../../../model/model.js";
import type { TableRef } from "../../../model/table-ref.js";
import type { Context } from "../../context.js";
import { reachedByDelete } from "../cascade/referrers.js";
import { findUndeclaredKeys, linksLostWith, type UndeclaredKeys } from "./undeclared-keys.js";

export interface Undeclared extends Pick<DeleteDryRun["undeclared"], "columns" | "foreignKeys"> {
  readonly keys: UndeclaredKeys;
  /** The resources whose tables need a value that the class cannot give, so that no record comes back. */
  readonly uninsertable: ReadonlySet<ResourceModel>;
}

interface Columns {
  readonly table: TableRef;
  readonly columns: readonly string[];
}

const ownColumns = ({ table, storedFields }: ResourceModel): Columns => ({
  table,
  columns: storedFields.map(({ column }) => column),
});

const linkColumns = (resource: ResourceModel): Columns[] =>
  linksLostWith(resource).map(({ link }) => ({
    table: link.table,
    columns: [...link.sourceColumns, ...link.targetColumns],
  }));

export async function findUndeclared(context: Context, root: ResourceModel): Promise<Undeclared> {
  const reached = reachedByDelete(root);
  const losingRows = [...reached.map(ownColumns), ...reached.flatMap(linkColumns)];
  const outline = await readOutline(context.db, [...new Set(losingRows.map(({ table }) => table))]);
  function otherColumns({ table, columns }: Columns): OutlineColumn[] {
    const declared = columns.map(outline.columnKey);
    const live = findTable(outline, table)?.columns ?? [];
    return live.filter(({ name, computed }) => !computed && !declared.includes(outline.columnKey(name)));
  }

  const keys = await findUndeclaredKeys(context, outline, reached);
  return {
    keys,
    columns: losingRows.some((declared) => otherColumns(declared).length > 0),
    foreignKeys: keys.all.some(({ onDelete, isLink }) => onDelete !== "refuse" && !isLink),
    uninsertable: new Set(reached.filter((one) => otherColumns(ownColumns(one)).some(({ needsValue }) => needsValue))),
  };
}
