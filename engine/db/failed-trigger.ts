import { DatabaseError, failedWith } from "./database-error.js";
import type { Sql } from "./sql.js";

const MISSING = [
  /column "([^"]+)" of relation "([^"]+)"/,
  /(?:relation|column|has no field) "(?:[^"]*\.)?([^".]+)"/,
  /column \w+\.(\S+) does not exist/,
  /Unknown column '([^']+)' in '(NEW|OLD)'/,
  /(?:Table|Unknown column) '(?:[^']*\.)?([^'.]+)'/,
];

/**
 * A write that fails for want of a table or column which it does not itself name has met a faulty trigger, rule or
 * function. Unlike tables that are in the middle of a deploy, that does not pass. MySQL gives no other sign of it.
 */
export function blameTrigger(error: unknown, statement: Sql): unknown {
  if (!failedWith(error, "missingTable", "missingColumn")) return error;
  const { message } = error as DatabaseError;
  const [, ...names] = MISSING.map((pattern) => pattern.exec(message)).find(Boolean) ?? [];
  const text = statement.sql.toLowerCase();
  if (names.every((name) => text.includes(name.toLowerCase()))) return error;
  return new DatabaseError("other", `A trigger or function in the database has failed: ${message}`, {
    inTrigger: true,
  });
}
