import { BIGINT, selectList } from "../../db/own-values.js";
import { raw, sql, sqlText } from "../../db/sql.js";
import { Sweep } from "../../db/sweep.js";
import { type Context, logOf } from "../context.js";
import { CHANGES } from "./entries.js";

const DAY_MS = 86_400_000;
const ROWS_AT_ONCE = 1_000;

/** Clears old history after writes. */
export class Retention {
  readonly #sweep = new Sweep();

  /** With 0 days, history is kept for ever. */
  constructor(readonly days: number) {}

  /** Entries from before this time count as gone, whether they have been cleared yet or not. */
  get cutoff(): number {
    return this.days === 0 ? 0 : Date.now() - Math.round(this.days * DAY_MS);
  }

  async tidyAfterWrite(context: Context): Promise<void> {
    if (this.days === 0 || !this.#sweep.take()) return;
    const [{ db }, { transaction }, log] = [context.engine, context, logOf(context)];
    const clear = async (): Promise<boolean> => {
      const columns = selectList(db, ["id", "changed_at"]);
      // Ids follow time closely, so the first rows are the oldest, and time needs no index.
      const oldest = await db.query(sql`select ${columns} from ${CHANGES} order by id limit ${raw(ROWS_AT_ONCE)}`);
      const ids = oldest.flatMap(([id, at]) => (id && Number(at) < this.cutoff ? [id] : []));
      if (ids.length > 0)
        await db.execute(sql`delete from ${CHANGES} where ${db.dialect.among(sqlText`id`, ids, BIGINT)}`);
      return ids.length === ROWS_AT_ONCE;
    };
    const tidy = (): Promise<void> => this.#sweep.run(clear);
    if (transaction) transaction.afterCommit.push(tidy);
    else
      await tidy().catch((error: unknown) => log.warn("Old history could not be cleared.", { reason: String(error) }));
  }
}
