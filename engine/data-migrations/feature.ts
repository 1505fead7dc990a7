import { bigint, longText, text } from "../db/own-columns.js";
import type { OwnTableSpec } from "../db/tables.js";
import type { Feature } from "../http/feature.js";

/** A row for each data migration that is not to run again. */
export const LEDGER_TABLE: OwnTableSpec = {
  name: "haricot_data_migration",
  columns: [
    text("name", 100),
    // "ran" or "skipped".
    text("outcome", 10),
    // Of the schema that was in force.
    text("fingerprint", 64),
    bigint("finished_at"),
    // The last row of haricot_migration by then.
    bigint("history_id"),
    // For the last one in a new database: how many rows each table had by then, as JSON.
    longText("row_counts"),
  ],
  primaryKey: ["name"],
  indexes: [],
};

export const DATA_MIGRATIONS: Feature = {
  isUsedBy: ({ migrations }) => migrations.length > 0,
  tables: [LEDGER_TABLE],
};
