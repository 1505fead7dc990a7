import { SERVER_ZONE } from "../config/zone-names.js";
import type { Database, Executor, WriteResult } from "../db/database.js";
import type { Sql } from "../db/sql.js";
import { allTablesOf } from "../model/lookups.js";
import type { Model } from "../model/model.js";
import { tableId } from "../model/table-ref.js";
import { offsetsOf } from "../model/zone-offsets.js";
import { executeByClock } from "./clock.js";
import { readForeignTables, readServerZone } from "./read-tables.js";
import { inSessionZone, zonedType } from "./zoned-type.js";

export interface LoadedZone {
  /** The ids of the tables whose writes run in the zone. */
  readonly clocked: ReadonlySet<string>;
  readonly execute: (db: Executor, write: Sql) => Promise<WriteResult> | undefined;
}

/** Gives each of the model's timestamp types what its column calls for. */
export async function loadZone(db: Database, timeZone: string, model: Model): Promise<LoadedZone> {
  const zone = timeZone === SERVER_ZONE ? await readServerZone(db) : timeZone;
  if (zone === "UTC") return { clocked: new Set(), execute: () => undefined };
  const offsetAt = offsetsOf(zone);
  const foreign = await readForeignTables(db, allTablesOf(model));

  const byId = new Map(foreign.map((one) => [tableId(one.table), one]));
  for (const { table, column, type, relation, parts } of model.resources.flatMap(({ fields }) => fields)) {
    // An id or a reference goes by the types of the key's own fields.
    if (relation || parts || (type.element ?? type).column.kind !== "timestamp") continue;
    const kind = byId.get(tableId(table))?.columns.get(db.dialect.name === "mysql" ? column.toLowerCase() : column);
    if (kind)
      Object.assign(type, kind === "zoneless" ? zonedType({ ...type }, zone, offsetAt) : inSessionZone({ ...type }));
  }
  const clocked = foreign.filter(({ usesClock }) => usesClock).map(({ table }) => table);
  const clock = { tables: new Set<string>(clocked.map(db.dialect.table)), offsetAt };
  return {
    clocked: new Set(clocked.map(tableId)),
    execute: (executor, write) => executeByClock(executor, write, clock),
  };
}
