// An entry gets its id before its transaction commits, so a reader that followed ids would pass over one that commits
// late. Positions are given by readers instead, one at a time, to entries that have committed.
import { failedWith } from "../../db/database-error.js";
import type { Database, Executor } from "../../db/database.js";
import { BIGINT, bindNumber, ownTable, readBigint } from "../../db/own-values.js";
import { type Sql, sql, sqlText } from "../../db/sql.js";
import { COUNTER_TABLE } from "../tables.js";
import { CHANGES } from "./entries.js";
import type { IdRange } from "./id-ranges.js";
import { OpenIds } from "./open-ids.js";
import { isUnnumberedIn, readUnnumbered, selectUnnumbered } from "./unnumbered.js";

const COUNTERS = ownTable(COUNTER_TABLE);
const ROWS_AT_ONCE = 1_000;
const BACKLOG_AT_ONCE = 50_000n;

const openIds = new WeakMap<Database, OpenIds>();
const numberings = new WeakMap<Database, Promise<unknown>>();

/** The first and last id of the entries to number next, and the condition that finds them. */
async function nextToNumber(db: Executor, ranges: readonly IdRange[]): Promise<(IdRange & { which: Sql }) | undefined> {
  const ids = await readUnnumbered(db, ranges, ROWS_AT_ONCE);
  const [oldest, newest] = [ids[0], ids.at(-1)];
  if (oldest === undefined || newest === undefined) return undefined;
  // With a list of ids, unlike a range, MySQL waits for no open transaction.
  if (ids.length < ROWS_AT_ONCE)
    return { first: oldest, last: newest, which: db.dialect.among(sqlText`id`, ids.map(String), BIGINT) };
  // A log that nobody has followed for months takes longer strides.
  const [row] = await db.query(
    sql`select ${readBigint(db, "max(id)")} as c0 from ${CHANGES} where id < ${bindNumber(db, oldest + BACKLOG_AT_ONCE)}`,
  );
  const last = BigInt(row?.[0] ?? newest);
  // Read after the end, so that no entry of the stride gets ahead of an earlier one of its record.
  const [first = oldest] = await readUnnumbered(db, ranges, 1);
  return { first, last, which: isUnnumberedIn(db, { first, last }) };
}

/** False when there is no counter yet. */
async function numberUnderLock(db: Executor, ranges: readonly IdRange[]): Promise<boolean> {
  const [counter] = await db.query(
    sql`select ${readBigint(db, "last_given")} as c0 from ${COUNTERS} where name = 'change' for update`,
  );
  if (!counter) return false;
  const next = await nextToNumber(db, ranges);
  if (!next) return true;
  // Positions rise with the ids, and may have gaps.
  const shift = BigInt(counter[0] ?? 0) + 1n - next.first;
  await db.execute(sql`update ${CHANGES} set position = id + ${bindNumber(db, shift)} where ${next.which}`);
  await db.execute(sql`update ${COUNTERS} set last_given = ${bindNumber(db, next.last + shift)} where name = 'change'`);
  return true;
}

async function numberNext(db: Database, ranges: readonly IdRange[]): Promise<void> {
  const number = (): Promise<boolean> =>
    db.transaction((transaction) => numberUnderLock(transaction, ranges), { brief: true });
  if (await number()) return;
  await db.execute(sql`insert into ${COUNTERS} (name, last_given) values ('change', 0)`).catch((error: unknown) => {
    if (!failedWith(error, "unique")) throw error;
  });
  await number();
}

/** One at a time in a process. Those who come meanwhile wait here, and not each on a connection. */
function numberOrWait(db: Database, ranges: readonly IdRange[]): Promise<unknown> {
  const running = numberings.get(db);
  if (running) return running.catch(() => {});
  const numbering = numberNext(db, ranges).finally(() => numberings.delete(db));
  numberings.set(db, numbering);
  return numbering;
}

interface LogState {
  readonly head: bigint;
  readonly lastId: bigint;
  /** The lowest id of a committed entry that has no position. */
  readonly waiting?: bigint;
  readonly ranges: readonly IdRange[];
}

async function readState(db: Database): Promise<LogState> {
  const open = openIds.get(db) ?? new OpenIds(db);
  openIds.set(db, open);
  await open.narrow();
  const { ranges, anchor, head: known } = open;
  // Under an open snapshot PostgreSQL keeps every version of the counter's row, so it is read only when it has moved.
  const [[counter, lastId, waiting, anchored] = []] = await db.query(sql`select
    case when (select max(position) from ${CHANGES}) = ${bindNumber(db, known)} then '' else
      coalesce((select ${readBigint(db, "last_given")} from ${COUNTERS} where name = 'change'), '0') end as c0,
    (select ${readBigint(db, "max(id)")} from ${CHANGES}) as c1,
    (${selectUnnumbered(db, ranges, 1)}) as c2,
    (select ${readBigint(db, "position")} from ${CHANGES} where id = ${bindNumber(db, anchor)}) as c3`);
  const head = counter ? BigInt(counter) : known;
  if (head < known || (anchor > 0n && !anchored)) {
    openIds.delete(db);
    return readState(db);
  }
  open.saw(head);
  return { head, lastId: BigInt(lastId ?? 0), waiting: waiting ? BigInt(waiting) : undefined, ranges };
}

/** Gives positions to the oldest committed entries that have none, if not to all, and then the last position. */
export async function numberCommitted(db: Database): Promise<bigint> {
  const { head, waiting, ranges } = await readState(db);
  if (waiting === undefined) return head;
  // A numbering that is under way may have begun before the entry committed.
  await numberings.get(db)?.catch(() => {});
  await numberOrWait(db, ranges);
  return (await readState(db)).head;
}

/** The last position, once every entry that had committed before this call has one. One statement while all is quiet. */
export async function readHead(db: Database): Promise<bigint> {
  let state = await readState(db);
  // Entries that commit meanwhile are left to the next call, or a busy log would never let this one end.
  const { lastId } = state;
  while (state.waiting !== undefined && state.waiting <= lastId) {
    await numberOrWait(db, state.ranges);
    state = await readState(db);
  }
  return state.head;
}
