// Makes a failure say which of the application's statements it belongs to, and where that was called.
import { DatabaseError } from "../../db/database-error.js";

const LONGEST_SHOWN = 500;
const MAY_HAVE_SAVED = "If the statement writes, that may have been saved.";

/** The database's reason, without the row or the values that it quotes after it. */
function reasonOf({ message, kind, details }: DatabaseError, inTransaction: boolean): string {
  const [first = ""] = message.split(/\n|; (?:Detail|Hint|Where|Position): /);
  const reason = first.replace(/(?<![.!?])$/, ".");
  const fixes = [
    kind === "oversized" && "Select fewer rows at a time, with a limit.",
    /invalid input syntax for type json|is of type jsonb? but expression/.test(reason) &&
      "Bind the value with sql.json(value).",
    (kind === "oversized" || details.hasRun) && !inTransaction && MAY_HAVE_SAVED,
  ];
  return [reason, ...fixes.filter(Boolean)].join(" ");
}

/**
 * Changes the error itself, since the driver throws the same one at each later statement of the transaction and at
 * its commit. `call` was made when the application called.
 */
export function blame(error: unknown, shown: string | undefined, call: Error, inTransaction: boolean): void {
  if (!(error instanceof TypeError || error instanceof DatabaseError)) return;
  const ownSql = shown && (shown.length > LONGEST_SHOWN ? `${shown.slice(0, LONGEST_SHOWN)}…` : shown);
  if (error instanceof DatabaseError) {
    // An outage is not the statement's doing.
    if (error.details.ownSql !== undefined || error.kind === "unavailable") return;
    Object.assign(error, { message: reasonOf(error, inTransaction), details: { ...error.details, ownSql } });
  }
  if (ownSql) error.message += ` In: ${ownSql}`;
  // The first two frames are Haricot's own.
  error.stack = [`${error.name}: ${error.message}`, ...(call.stack ?? "").split("\n").slice(3)].join("\n");
}
