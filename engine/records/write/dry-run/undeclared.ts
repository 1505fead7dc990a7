// What a delete loses in an existing database beyond the classes, which is all that the log does not hold.
// It asks the catalog and reads no rows, so it tells nothing of records that the caller may not see.
import { readActingKeys } from "../../../db/catalog/acting-keys.js";
import { type OutlineColumn, readOutline } from "../../../db/catalog/outline.js";
import type { DeleteDryRun } from "../../../model/delete-dry-run.js";
import type { ResourceModel } from "../../../model/model.js";
import { isSameTable, type TableRef, tableRef } from "../../../model/table-ref.js";
import type { Context } from "../../context.js";
import { keysOf, reachedByDelete, referrersOf } from "../cascade/referrers.js";

export type Undeclared = DeleteDryRun["undeclared"] & {
  /** The resources whose tables need a value that the class cannot give, so that no record comes back. */
  readonly uninsertable: ReadonlySet<ResourceModel>;
};

interface Columns {
  readonly table: TableRef;
  readonly columns: readonly string[];
}

const ownColumns = ({ table, storedFields }: ResourceModel): Columns => ({
  table,
  columns: storedFields.map(({ column }) => column),
});

/** The join tables that lose rows with a record. */
function linkColumns(resource: ResourceModel): Columns[] {
  const owned = [...resource.idLists.values()].filter(({ owning }) => owning);
  const cleared = referrersOf(resource).filter(({ onDelete }) => onDelete === "clear");
  return [...owned, ...cleared]
    .filter((relation) => relation.kind === "manyToMany")
    .map(({ link }) => ({ table: link.table, columns: [...link.sourceColumns, ...link.targetColumns] }));
}

const referringColumns = (resource: ResourceModel): Columns[] =>
  referrersOf(resource)
    .map(keysOf)
    .map(({ table, toTarget }) => ({ table, columns: toTarget }));

export async function findUndeclared({ db }: Context, root: ResourceModel): Promise<Undeclared> {
  const reached = reachedByDelete(root);
  const links = reached.flatMap(linkColumns);
  const losingRows = [...reached.map(ownColumns), ...links];
  const names = [...new Set(losingRows.map(({ table }) => table))];
  const { tables, tableKey, columnKey } = await readOutline(db, names);
  const covers = (declared: Columns, table: TableRef, column: string): boolean =>
    isSameTable(declared.table, table, tableKey) && declared.columns.map(columnKey).includes(columnKey(column));
  function otherColumns(declared: Columns): OutlineColumn[] {
    const live = tables.find((table) => isSameTable(table, declared.table, tableKey));
    return live?.columns.filter(({ name, computed }) => !computed && !covers(declared, live, name)) ?? [];
  }

  const relations = [...reached.flatMap(referringColumns), ...links];
  const keys = await readActingKeys(db, names);
  return {
    columns: losingRows.some((declared) => otherColumns(declared).length > 0),
    foreignKeys: keys.some(
      ({ table, column }) => !relations.some((one) => covers(one, tableRef(table ?? ""), column ?? "")),
    ),
    uninsertable: new Set(reached.filter((one) => otherColumns(ownColumns(one)).some(({ needsValue }) => needsValue))),
  };
}
