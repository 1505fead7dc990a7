import type { Executor } from "../../db/database.js";
import type { Sql } from "../../db/sql.js";
import type { Context } from "../context.js";

/** How a host learns that subscribers may have something to get. */
export interface Watchers {
  /** Where the sockets are, when they are not at this server's `/graphql`. */
  readonly url?: string;
  /** `'y'` or `'n'`: whether anyone subscribes. A write selects it, on a host where waking subscribers costs a call. */
  readonly probe?: (db: Executor) => Sql;
  /** After a commit. It must return at once. `awaited` is the probe's result, if there is one. */
  changed(awaited?: boolean): void;
  sessionEnded(): void;
}

export function announce({ engine: { watchers }, transaction }: Context, awaited?: boolean): void {
  if (!watchers) return;
  // Someone may subscribe before a transaction ends, so what its probe said does not count.
  if (transaction) transaction.afterCommit.push(() => watchers.changed());
  else watchers.changed(awaited);
}
