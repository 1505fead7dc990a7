// A new database never had the columns that its data migrations were written to read, and so has no rows in them. A
// statement that needs such a column has nothing to do, and the rest of its data migration still runs.
import type { Database } from "../db/database.js";
import { DatabaseError, failedWith } from "../db/database-error.js";
import { intercept, type Interceptor } from "../db/intercept.js";
import type { PlainResult } from "../db/plain/statement.js";

/** Captures what follows the table and its list of columns. */
const INSERT = /\b(?:insert|replace) (?:ignore )?into [^ (]+ ?(?:\((?! ?select\b)[^()]*\) ?)?(.*)/is;
const NO_ROWS: PlainResult = { columns: [], rows: [], affected: 0 };

const needsOldTables = (error: unknown): error is DatabaseError =>
  error instanceof DatabaseError &&
  (failedWith(error, "missingTable", "missingColumn") || error.details.mistyped === true);

/** Such rows come from the statement itself, and a new database needs them too. */
function bringsRows(statement: string): boolean {
  const [, source] = INSERT.exec(statement) ?? [];
  return source !== undefined && (/^(values?|set)\b/i.test(source) || !/\bfrom\b/i.test(source));
}

export class PassedOver {
  /** The application's own statements, by their text without values, since `begin`. */
  private readonly statements = new Set<string>();
  private readonly failed = new WeakMap<DatabaseError, string>();

  get isEmpty(): boolean {
    return this.statements.size === 0;
  }

  /** The same database, where the statements that have been passed over find no rows. */
  watch(db: Database): Database {
    const around: Interceptor = async <T>(send: () => Promise<T>, statement: unknown): Promise<T> => {
      if (typeof statement !== "string") return send();
      if (this.statements.has(statement)) return NO_ROWS as T;
      return send().catch((error: unknown) => {
        // A transaction gives its first failure again at each later statement.
        if (error instanceof DatabaseError && !this.failed.has(error)) this.failed.set(error, statement);
        throw error;
      });
    };
    return {
      ...intercept(db, around),
      transaction: (work, options) => db.transaction((inner) => work(intercept(inner, around)), options),
    };
  }

  begin(): void {
    this.statements.clear();
  }

  /** Passes over the statement that failed so, if it has nothing to do in a new database. Says whether it did. */
  add(error: unknown): error is DatabaseError {
    const statement = needsOldTables(error) ? this.failed.get(error) : undefined;
    if (statement === undefined || bringsRows(statement) || this.statements.has(statement)) return false;
    this.statements.add(statement);
    return true;
  }
}
