// A new database never had the columns that its data migrations were written to read, and so has no rows in them. A
// statement that needs such a column has nothing to do, and the rest of its data migration still runs.
import type { Executor } from "../db/database.js";
import { DatabaseError, failedWith } from "../db/database-error.js";
import type { Lease } from "../db/lease.js";
import type { Sql } from "../db/sql.js";

const needsOldTables = (error: unknown): error is DatabaseError =>
  error instanceof DatabaseError && failedWith(error, "missingTable", "missingColumn");

/** Such rows come from the statement itself, and a new database needs them too. */
const bringsRows = ({ sql }: Sql): boolean =>
  /\b(insert|replace)\s+(ignore\s+)?into\b/i.test(sql) && !/\bfrom\b/i.test(sql);

export class PassedOver {
  /** By their text, while `retrying` runs. */
  private statements?: Set<string>;
  private readonly failed = new WeakMap<DatabaseError, Sql>();

  /** The same lease, in whose transactions the statements that have been passed over find no rows. */
  watch(lease: Lease): Lease {
    const watched = (inner: Executor): Executor => ({
      ...inner,
      execute: (statement) => this.send(statement, () => inner.execute(statement), { rows: [], affected: 0 }),
    });
    return { ...lease, transaction: (work, options) => lease.transaction((inner) => work(watched(inner)), options) };
  }

  /** A failed statement ends its transaction, so `attempt` starts again without it. */
  async retrying(attempt: () => Promise<void>, onPassed: (reason: string) => void): Promise<void> {
    const statements = (this.statements = new Set());
    try {
      for (;;) {
        try {
          return await attempt();
        } catch (error) {
          const statement = needsOldTables(error) ? this.failed.get(error) : undefined;
          if (!statement || bringsRows(statement) || statements.has(statement.sql)) throw error;
          statements.add(statement.sql);
          onPassed((error as DatabaseError).message);
        }
      }
    } finally {
      this.statements = undefined;
    }
  }

  private async send<T>(statement: Sql, send: () => Promise<T>, nothing: T): Promise<T> {
    if (this.statements?.has(statement.sql)) return nothing;
    try {
      return await send();
    } catch (error) {
      if (error instanceof DatabaseError && !this.failed.has(error)) this.failed.set(error, statement);
      throw error;
    }
  }
}
