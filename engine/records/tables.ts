import { bigint, indexesOn, longText, optional, text } from "../db/own-columns.js";
import type { OwnTableSpec } from "../db/tables.js";

/** One row for each record that a write has changed. `position` is given later, in the order of commits. */
export const CHANGE_TABLE: OwnTableSpec = {
  name: "haricot_change",
  columns: [
    { ...bigint("id"), identity: true },
    optional(bigint("position")),
    text("table_name", 63),
    text("record_id", 255),
    text("action", 20),
    optional(text("user_id", 255)),
    optional(text("username", 255)),
    bigint("changed_at"),
    longText("old_values"),
    longText("new_values"),
    { name: "secret_changed", type: { kind: "boolean" }, nullable: false, default: "0" },
  ],
  primaryKey: ["id"],
  indexes: [
    { columns: ["table_name", "record_id", "id"], unique: false },
    { columns: ["position"], unique: false, ordered: true },
  ],
};

export const COUNTER_TABLE: OwnTableSpec = {
  name: "haricot_counter",
  columns: [text("name", 63), bigint("last_given")],
  primaryKey: ["name"],
  indexes: [],
};

/** The first response to each write that came with an Idempotency-Key. */
export const IDEMPOTENCY_TABLE: OwnTableSpec = {
  name: "haricot_answer",
  columns: [text("key_hash", 64), text("request_hash", 64), bigint("expires_at"), longText("answer")],
  primaryKey: ["key_hash"],
  indexes: indexesOn("expires_at"),
};
