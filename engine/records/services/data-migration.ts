import type { RequestContext } from "./request-context.js";

/**
 * A change to the rows that runs once in each database: after new columns are added, and before any is tightened or
 * dropped. List it in `defineApp({ migrations })`.
 *
 * @example { name: "fill-title", run: ({ records }) => records.sql`update book set title = name` }
 */
export interface DataMigration {
  /** The database knows it by this. Under another name it would run again. */
  readonly name: string;
  /**
   * False for work in batches: each write commits by itself, and after a failure `run` is called again over what has
   * been written. By default all of it commits together, or not at all.
   */
  readonly transactional?: boolean;
  /** Its `records` acts as the system, and there is no `user`. */
  run(context: RequestContext): unknown;
}
