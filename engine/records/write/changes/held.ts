// What a write cannot take a piece at a time: the ids of a cascade, and the records that hooks and custom code are given.
import { apiError, msg } from "../../../model/message.js";
import type { Context, TransactionState } from "../../context.js";
import { heapBytes } from "../../limits/heap-size.js";

/** For all the transactions of the process together. */
export const HELD_BYTES = Math.floor(heapBytes() * 0.3);
/** A transaction that holds less is never refused for the sake of others. */
const SMALL_BYTES = 1024 * 1024;
/** An id's entries in the collections of a cascade. */
const ID_BYTES = 100;

interface Tally {
  readonly transaction: WeakRef<TransactionState>;
  bytes: number;
  /** Its `afterCommit` hooks are running. */
  committed?: boolean;
}

const tallies = new WeakMap<TransactionState, Tally>();
/** The heap is the process's, whatever engines it runs. */
const large = new Set<Tally>();

function tallyOf(transaction: TransactionState): Tally {
  const known = tallies.get(transaction);
  if (known) return known;
  const tally: Tally = { transaction: new WeakRef(transaction), bytes: 0 };
  tallies.set(transaction, tally);
  transaction.afterCommit.push(() => {
    if (tally.bytes <= SMALL_BYTES) return;
    large.add(Object.assign(tally, { committed: true }));
    transaction.afterCommit.push(() => large.delete(tally));
  });
  return tally;
}

function heldByAll(): number {
  let bytes = 0;
  for (const tally of large) {
    const transaction = tally.transaction.deref();
    if (transaction && (transaction.open || tally.committed)) bytes += tally.bytes;
    else large.delete(tally);
  }
  return bytes;
}

function refuseIfTooMuch(tally: Tally): void {
  if (tally.bytes > HELD_BYTES) {
    const message = msg`write.holdsTooMuch: That would hold more records in memory than this server's limit of ${{ limit: HELD_BYTES }} bytes. Change or delete fewer at a time.`;
    throw apiError("TOO_LARGE", message);
  }
  large.add(tally);
  if (heldByAll() <= HELD_BYTES) return;
  // It is about to be rolled back, and must not make another transaction fail meanwhile.
  large.delete(tally);
  const message = msg`write.busy: The server is busy with other large writes. Try again shortly.`;
  throw apiError("UNAVAILABLE", message, { retryAfter: 5 });
}

/** For a transaction that has failed. One that ran out of time stays open, to fail the code that still uses it. */
export function releaseAll({ transaction }: Context): void {
  const tally = transaction && tallies.get(transaction);
  if (tally) large.delete(tally);
}

/** Counts some of a transaction's bytes until they are released, or else until it has ended. */
export class Held {
  #bytes = 0;
  #tally?: Tally;

  constructor(private readonly context: Context) {}

  add(bytes: number): void {
    const { transaction } = this.context;
    if (!transaction) throw new Error("Records are held inside a transaction.");
    const tally = (this.#tally ??= tallyOf(transaction));
    this.#bytes += bytes;
    tally.bytes += bytes;
    if (tally.bytes > SMALL_BYTES) refuseIfTooMuch(tally);
  }

  addIds(ids: Iterable<string>): void {
    let bytes = 0;
    for (const { length } of ids) bytes += ID_BYTES + length;
    this.add(bytes);
  }

  release(): void {
    if (this.#tally) this.#tally.bytes -= this.#bytes;
    this.#bytes = 0;
  }
}
