import { bigint, indexesOn, optional, text } from "../db/own-columns.js";
import type { OwnTableSpec } from "../db/tables.js";

/** One row for each upload, made before any of its bytes, so that every stored file can be found and cleared. */
export const FILE_TABLE: OwnTableSpec = {
  name: "haricot_file",
  columns: [
    text("id", 32),
    text("name", 255),
    bigint("size"),
    bigint("created_at"),
    // When to look whether anything still needs it.
    bigint("review_at"),
    optional(text("uploader", 300)),
    optional(text("kind", 20)),
    optional(text("download_name", 255)),
  ],
  primaryKey: ["id"],
  indexes: indexesOn("review_at", "uploader"),
};

/**
 * A file in a list has one more holder, with this for its table. An older version may take the column for a single
 * file's, and not find the file there. The mark tells it so, and one that knows no lists keeps any file with a strange holder.
 */
export const IN_A_LIST = "(list)";

/** Where a file has been attached. Only the record says whether it still holds it. */
export const HOLDER_TABLE: OwnTableSpec = {
  name: "haricot_file_holder",
  columns: [text("file_id", 32), text("table_name", 63), text("column_name", 63), text("record_id", 255)],
  primaryKey: ["file_id", "table_name", "column_name", "record_id"],
  indexes: [],
  onBecomingList: async (db, table, column) => (await import("./mark-listed.js")).markListed(db, table, column),
};
