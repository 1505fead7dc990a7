import type { ResourceModel } from "../../model/model.js";
import { parseTableName, type TableRef, tableRef } from "../../model/table-ref.js";

/** The sequence or the counter table that the class names. It is in the class's schema, unless it names another. */
export function sourceRef({ idSource, table, existing }: ResourceModel): TableRef | undefined {
  if (idSource.kind === "counter") return parseTableName(idSource.counter.table, table.schema);
  if (idSource.kind !== "sequence") return undefined;
  // To 0.1.0, a dot was part of the name.
  const mayNameSchema = existing || table.schema !== undefined;
  return mayNameSchema ? parseTableName(idSource.sequence, table.schema) : tableRef(idSource.sequence);
}
