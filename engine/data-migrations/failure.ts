import { DatabaseError, failedWith } from "../db/database-error.js";
import { type Log, stackOf } from "../log.js";
import { ApiError, SetupError } from "../model/errors.js";
import type { Pending } from "./pending.js";

const IN_BATCHES = "Work in smaller batches, with transactional: false.";

function reasonOf(error: unknown): string {
  if (error instanceof DatabaseError) return `The database refused: ${error.message}`;
  return error instanceof Error ? error.message : String(error);
}

function adviceOn(error: unknown, { migration: { name }, inNewDatabase }: Pending): string {
  if (failedWith(error, "timeout"))
    return (
      "If another program was holding its rows, run this again, or wait longer with `haricot migrate --lock-wait SECONDS`. " +
      `Over the Data API a statement has 45 seconds. ${IN_BATCHES}`
    );
  if (!failedWith(error, "missingTable", "missingColumn") || inNewDatabase) return "Correct it, and run this again.";
  return (
    "It sees tables and columns under their new names. If what it needs came and went with versions that this database " +
    `has missed, migrate with those first, or pass over it with \`haricot migrate --skip ${name}\`.`
  );
}

/** `applied` says what the run had done before. */
export function failureOf(error: unknown, pending: Pending, applied: string, log: Log): unknown {
  // These say nothing about the data migration, and may have struck during its commit.
  if (failedWith(error, "unavailable", "outOfTime")) return error;
  const { name, transactional = true } = pending.migration;
  const isExpected = [DatabaseError, ApiError, SetupError].some((type) => error instanceof type);
  if (!isExpected) log.error("A data migration failed.", { name, error: stackOf(error) });
  const state = transactional
    ? "It is rolled back."
    : "What it has committed stays, and the next run calls it again from its start.";
  const lines = [
    `The data migration ${name} failed. ${reasonOf(error)}`,
    `${state} ${applied}`.trim(),
    adviceOn(error, pending),
  ];
  return new SetupError(lines.join("\n"), { cause: error });
}
