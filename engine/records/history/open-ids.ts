// While a snapshot is open, as during a dump, the index keeps every numbered entry under "no position" too, and a search
// there walks them all. So a process remembers at which ids an entry can still turn up, and looks only there.
// Ranges that are too wide only cost time, so each process keeps its own, and starts with every id.
import type { Executor } from "../../db/database.js";
import { bindNumber, readBigint } from "../../db/own-values.js";
import { raw, sql } from "../../db/sql.js";
import { CLOSED_GAP_FINDERS, type FindClosedGaps, GAP_REVIEW_MS } from "./closed-gaps.js";
import { CHANGES } from "./entries.js";
import { atMost, EVERY_ID, type IdRange, without } from "./id-ranges.js";

/** So many numbered entries may gather before they are taken out of the ranges. */
const FEWEST_TAKEN = 100n;
const MOST_TAKEN = 100_000n;
const MOST_RUNS = 1_000;
const MOST_RANGES = 50;

/** The ids that have these positions. */
async function numberedRuns(db: Executor, after: bigint, upTo: bigint): Promise<IdRange[]> {
  const rows = await db.query(sql`select ${readBigint(db, "min(id)")} as c0, ${readBigint(db, "max(id)")} as c1
    from (select id, id - row_number() over (order by id) as run from ${CHANGES}
      where position > ${bindNumber(db, after)} and position <= ${bindNumber(db, upTo)}) numbered
    group by run order by min(id) desc limit ${raw(MOST_RUNS)}`);
  return rows.map(([first, last]) => ({ first: BigInt(first ?? 0), last: BigInt(last ?? 0) })).toReversed();
}

export class OpenIds {
  /** The gaps between numbered entries, and last the ids past them all. */
  ranges: readonly IdRange[] = [EVERY_ID];
  /** The last position that this process has seen. */
  head = 0n;
  #takenUpTo?: bigint;
  #reviewDueAt = 0;
  #isNarrowing = false;
  readonly #findClosed: FindClosedGaps;

  constructor(private readonly db: Executor) {
    this.#findClosed = CLOSED_GAP_FINDERS[db.dialect.name]();
  }

  /** The id of a numbered entry, or 0. If that is gone, the log may have been emptied or restored, and its ids with it. */
  get anchor(): bigint {
    return (this.ranges.at(-1) ?? EVERY_ID).first - 1n;
  }

  saw(head: bigint): void {
    this.#takenUpTo ??= head > FEWEST_TAKEN ? head - FEWEST_TAKEN : 0n;
    if (head > this.head) this.head = head;
  }

  /** Mostly there is nothing to do, and then it sends no statement. */
  async narrow(): Promise<void> {
    if (this.#isNarrowing) return;
    this.#isNarrowing = true;
    try {
      await this.#takeNumbered();
      await this.#dropClosedGaps();
    } finally {
      this.#isNarrowing = false;
    }
  }

  async #takeNumbered(): Promise<void> {
    const { head } = this;
    const from = this.#takenUpTo ?? head;
    if (head - from < FEWEST_TAKEN) return;
    const runs = await numberedRuns(this.db, head - from > MOST_TAKEN ? head - MOST_TAKEN : from, head);
    const left = without(this.ranges, runs);
    this.ranges = [...atMost(left.slice(0, -1), MOST_RANGES), ...left.slice(-1)];
    this.#takenUpTo = head;
  }

  async #dropClosedGaps(): Promise<void> {
    const gaps = this.ranges.slice(0, -1);
    if (gaps.length === 0 || performance.now() < this.#reviewDueAt) return;
    this.ranges = without(this.ranges, await this.#findClosed(this.db, gaps));
    this.#reviewDueAt = performance.now() + GAP_REVIEW_MS;
  }
}
