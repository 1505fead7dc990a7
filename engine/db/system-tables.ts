// Times are milliseconds since 1970, so that no zone or clock setting of the database comes into it.
import type { ColumnSpec, OwnTableSpec, TableSpec } from "./tables.js";

const text = (name: string, length: number): ColumnSpec => ({
  name,
  type: { kind: "varchar", length },
  nullable: false,
});
const bigint = (name: string): ColumnSpec => ({ name, type: { kind: "bigint" }, nullable: false });
const optional = (column: ColumnSpec): ColumnSpec => ({ ...column, nullable: true });
const indexesOn = (...columns: string[]): TableSpec["indexes"] =>
  columns.map((column) => ({ columns: [column], unique: false }));

/** Sessions and API tokens, which one statement looks up alike. */
export const SESSION_TABLE: OwnTableSpec = {
  name: "haricot_session",
  columns: [
    text("token_hash", 64),
    text("user_id", 255),
    text("password_digest", 64),
    bigint("created_at"),
    bigint("expires_at"),
    { ...text("kind", 20), default: "session" },
    // An API token's name, or a session's User-Agent.
    optional(text("label", 255)),
    optional(text("address", 64)),
    optional(bigint("used_at")),
  ],
  primaryKey: ["token_hash"],
  indexes: indexesOn("user_id", "expires_at"),
};

/** Sign-ins that have failed lately, and those still being checked. */
export const ATTEMPT_TABLE: OwnTableSpec = {
  name: "haricot_sign_in_attempt",
  columns: [text("id", 36), text("account", 64), text("source", 64), bigint("pending_until"), bigint("expires_at")],
  primaryKey: ["id"],
  indexes: indexesOn("account", "source", "expires_at"),
};

/** The browsers in which an account has signed in. */
export const BROWSER_TABLE: OwnTableSpec = {
  name: "haricot_known_browser",
  columns: [text("digest", 64), bigint("expires_at")],
  primaryKey: ["digest"],
  indexes: indexesOn("expires_at"),
};

const longText = (name: string): ColumnSpec => ({ name, type: { kind: "text" }, nullable: true });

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

export const PREFERENCE_TABLE: OwnTableSpec = {
  name: "haricot_preference",
  columns: [text("user_id", 255), text("name", 200), longText("json_value")],
  primaryKey: ["user_id", "name"],
  indexes: [],
};

/** One row for each upload, made before any of its bytes, so that none is ever lost from sight. */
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

/** Where a file has been attached. Whether it is still there, the record itself says. */
export const HOLDER_TABLE: OwnTableSpec = {
  name: "haricot_file_holder",
  columns: [text("file_id", 32), text("table_name", 63), text("column_name", 63), text("record_id", 255)],
  primaryKey: ["file_id", "table_name", "column_name", "record_id"],
  indexes: [],
};

/** Each signs one socket in, as the session that asked for it. */
export const TICKET_TABLE: OwnTableSpec = {
  name: "haricot_ticket",
  columns: [text("digest", 64), text("token_hash", 64), bigint("expires_at")],
  primaryKey: ["digest"],
  indexes: [],
};

/** The sockets that API Gateway holds. */
export const SOCKET_TABLE: OwnTableSpec = {
  name: "haricot_socket",
  columns: [text("id", 128), text("account", 64), optional(text("token_hash", 64)), bigint("expires_at")],
  primaryKey: ["id"],
  indexes: [],
};

export const SUBSCRIPTION_TABLE: OwnTableSpec = {
  name: "haricot_subscription",
  columns: [
    text("id", 36),
    text("socket_id", 128),
    // The client's own id for it, and its subscribe message, both as JSON.
    longText("name"),
    longText("request"),
    bigint("position"),
    bigint("expires_at"),
  ],
  primaryKey: ["id"],
  indexes: indexesOn("socket_id"),
};

/** Haricot's own tables, which migrate along with the application's. */
export const SYSTEM_TABLES: readonly TableSpec[] = [
  SESSION_TABLE,
  ATTEMPT_TABLE,
  BROWSER_TABLE,
  CHANGE_TABLE,
  COUNTER_TABLE,
  IDEMPOTENCY_TABLE,
  PREFERENCE_TABLE,
  FILE_TABLE,
  HOLDER_TABLE,
  TICKET_TABLE,
  SOCKET_TABLE,
  SUBSCRIPTION_TABLE,
];
