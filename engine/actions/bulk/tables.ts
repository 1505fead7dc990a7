import { bigint, indexesOn, longText, optional, text } from "../../db/own-columns.js";
import type { OwnTableSpec } from "../../db/tables.js";

export const RUN_TABLE: OwnTableSpec = {
  name: "haricot_action_run",
  columns: [
    text("id", 36),
    // The resource's path.
    text("resource", 255),
    text("action", 100),
    // Null for a guest, and for the system.
    optional(text("user_id", 255)),
    optional(text("tenant", 255)),
    // The rest of who started it, as JSON.
    longText("starter"),
    text("state", 10),
    // 0 while the request that started it is doing the work.
    bigint("is_job"),
    optional(bigint("total")),
    // Their sum is the place of the next record. It moves in the transaction that writes the records before it.
    bigint("done"),
    bigint("skipped"),
    bigint("failed"),
    longText("problems"),
    longText("message"),
    // The name, type and size of what lies in the storage, as JSON.
    longText("file"),
    bigint("created_at"),
    optional(bigint("finished_at")),
  ],
  primaryKey: ["id"],
  indexes: indexesOn("user_id", "finished_at"),
};

/** What a run has to do, until it ends. It is apart from the run's row, which is written again with every step. */
export const PART_TABLE: OwnTableSpec = {
  name: "haricot_action_part",
  // Part 0 is the input. Each of the others has ids.
  columns: [text("run_id", 36), bigint("part"), longText("content")],
  primaryKey: ["run_id", "part"],
  indexes: [],
};
