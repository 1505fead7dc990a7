import type { Executor } from "../../db/database.js";
import type { ResultColumn } from "../../db/plain/statement.js";
import type { Offsets } from "../../model/zone-offsets.js";

/** What DB_TIME_ZONE means for one statement. Both functions throw where the statement leaves it open. */
export interface StatementZone {
  /** The session's, while the statement runs. */
  readonly timeZone: string;
  /** On MySQL, the clock of the column that a Date is for. `column` gives its name in lower case, where that shows. */
  clockFor(column: () => string | undefined): Offsets;
  /** The clock by which a result's times are read that come with no offset. */
  clockOf(column: ResultColumn): Offsets;
}

/** `names` are all the words and quoted names in the statement. */
export type FindZone = (db: Executor, names: ReadonlySet<string>) => Promise<StatementZone>;

export const UTC_CLOCK: Offsets = () => 0;

export const IN_UTC: StatementZone = { timeZone: "UTC", clockFor: () => UTC_CLOCK, clockOf: () => UTC_CLOCK };
