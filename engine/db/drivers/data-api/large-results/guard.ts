// A result that is too large for the Data API ends its transaction. So inside one, the statement measures its own
// result, and gives no rows if they might not fit. One more column, the last, says what became of them.
import type { Row } from "../../../database.js";
import type { Sql } from "../../../sql.js";
import type { Run } from "../statement.js";

/** Under 64 KB, with room for what frames each value. */
export const MAX_ROW_BYTES = 60_000;
/** For the rows as JSON. The service's framing of each value and its escapes can make them three times as long. */
export const MAX_RESULT_BYTES = 330_000;
/** Added for each row to the size of its JSON. */
export const ROW_OVERHEAD = 8;

export const TOO_LARGE = "large";
/** Marks an empty result, where the guarded statement always gives at least one row. */
export const NO_ROWS = "none";

/** Gives the statement that is sent in place of `select`. */
export type Guard = (select: Sql, run: Run) => Sql | Promise<Sql>;

/** These give rows too, but cannot be a subquery. */
export const canBeGuarded = (select: Sql): boolean => !/^\s*(explain|show)\b/i.test(select.strings[0] ?? "");

/** The rows of the statement that was guarded, or undefined if they were held back. */
export function unguarded(rows: readonly Row[]): readonly Row[] | undefined {
  const verdict = rows[0]?.at(-1);
  if (verdict === TOO_LARGE) return undefined;
  return verdict === NO_ROWS ? [] : rows.map((row) => row.slice(0, -1));
}
