// The messages for code that finds a newer schema than its own in the database.
import { SetupError } from "../../model/errors.js";
import { describeMove, liveNameOf, type Move } from "./renames.js";
import type { Standing } from "./standing.js";

export const listed = (reasons: readonly string[]): string => reasons.map((reason) => `\n  - ${reason}`).join("");

const MIGRATE =
  "run `haricot migrate`, with --keep-undeclared to keep the columns and tables that this code does not have";

function storyOf(standing: Standing): string {
  return standing === "withdrawn"
    ? "A migration has taken the database back from this version's schema to an earlier one"
    : "A later schema has superseded this version's";
}

export function servingNotice(standing: Standing): string {
  return `${storyOf(standing)}. This code still fits the tables, so they are left as they are. To put its own schema in force, ${MIGRATE}.`;
}

export function misfitError(standing: Standing, reasons: readonly string[]): SetupError {
  return new SetupError(
    `${storyOf(standing)}, and this code no longer fits the tables. Nothing was changed.${listed(reasons)}\n` +
      `Start the version that migrated the database last. To return to this one, stop the other and ${MIGRATE}.`,
  );
}

/** For a schema that this database has never had, but which asks for what a migration has renamed. */
export function formerNamesError(moves: readonly Move[]): SetupError {
  const reasons = moves.map(
    (move) => `${describeMove(move)} To take it back, declare renamedFrom: "${liveNameOf(move)}".`,
  );
  return new SetupError(
    `This code seems older than the database, since it uses names from before a rename. Nothing was changed.${listed(reasons)}\n` +
      "Start the newer version. If this is the newer one, and means something new by those names, run `haricot migrate`.",
  );
}

export const UNDONE_NOTICE =
  "An older version has put its schema back over this one, as a start on Haricot 0.1.0 does. Stop that version, or it " +
  "will do so again.";
