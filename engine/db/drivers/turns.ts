import { DatabaseError } from "../database-error.js";

/** What a connection is wanted for. DDL counts as a transaction, since it can take as long. */
export type Use = "read" | "write" | "transaction";

interface Waiter {
  readonly use: Use;
  readonly resolve: () => void;
  readonly timer: NodeJS.Timeout;
}

/**
 * Decides who may have a connection. A transaction stays open for as long as its hooks take, and single writes queue
 * behind its locks, so neither may take the last connections: those are kept for reads.
 */
export class Turns {
  private readonly taken: Record<Use, number> = { read: 0, write: 0, transaction: 0 };
  private waiters: Waiter[] = [];
  private readonly mostTransactions: number;
  private readonly mostWrites: number;

  constructor(
    private readonly size: number,
    private readonly waitMs: number,
  ) {
    this.mostTransactions = size - (size >= 5 ? 2 : size >= 3 ? 1 : 0);
    this.mostWrites = size - (size >= 5 ? 1 : 0);
  }

  get inUse(): number {
    return this.taken.read + this.taken.write + this.taken.transaction;
  }

  /** Transactions hold every connection while a statement waits. Only a pool too small to keep one back allows that. */
  get isStarving(): boolean {
    return this.taken.transaction === this.size && this.waiters.some(({ use }) => use !== "transaction");
  }

  /** Undefined when there is no need to wait. */
  take(use: Use): Promise<void> | undefined {
    if (this.hasRoom(use)) {
      this.taken[use]++;
      return undefined;
    }
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => {
        this.waiters.splice(this.waiters.indexOf(waiter), 1);
        const message = `No database connection came free in ${this.waitMs / 1000} s.`;
        reject(new DatabaseError("unavailable", message, { retryAfter: 1 }));
      }, this.waitMs);
      const waiter = { use, resolve, timer };
      this.waiters.push(waiter);
    });
  }

  pass(use: Use): void {
    this.taken[use]--;
    const position = this.waiters.findIndex((waiter) => this.hasRoom(waiter.use));
    const [next] = position < 0 ? [] : this.waiters.splice(position, 1);
    if (!next) return;
    clearTimeout(next.timer);
    this.taken[next.use]++;
    next.resolve();
  }

  /** Puts the waiting reads and writes before the waiting transactions. */
  putTransactionsLast(): void {
    const rank = ({ use }: Waiter): number => Number(use === "transaction");
    this.waiters = this.waiters.toSorted((a, b) => rank(a) - rank(b));
  }

  private hasRoom(use: Use): boolean {
    const { write, transaction } = this.taken;
    if (this.inUse >= this.size) return false;
    if (use === "read") return true;
    return write + transaction < this.mostWrites && (use === "write" || transaction < this.mostTransactions);
  }
}
