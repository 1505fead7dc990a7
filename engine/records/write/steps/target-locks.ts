// A record that a write points to is locked until the write commits, or a delete could pass between the check and the
// write. A foreign key does the same, but an existing table may have none.
import { DatabaseError, failedWith } from "../../../db/database-error.js";
import { raw, type SqlText, sqlText } from "../../../db/sql.js";
import type { ManyToManyRelation, Relation, ResourceModel } from "../../../model/model.js";
import { isSameTable } from "../../../model/table-ref.js";
import type { Context, Engine } from "../../context.js";
import type { Condition } from "../../plan/condition.js";
import { closedTargets } from "../archive/new-links.js";

/** The tables that the database lets its user read but not lock. That user cannot delete from them either. */
const unlockable = new WeakMap<Engine, ReadonlySet<ResourceModel>>();

/** Whether the links can be written from the other side too. */
export const hasOtherSide = ({ target, link, owning }: ManyToManyRelation): boolean =>
  [...target.idLists.values()].some((other) => isSameTable(other.link.table, link.table) && other.owning !== owning);

/** The locking clause for a relation's targets, which the caller sees by the rule `rows`. */
export function lockOnTargets({ engine, db }: Context, relation: Relation, rows?: Condition): SqlText | undefined {
  const { source, target } = relation;
  const { dialect } = db;
  if (target.view || unlockable.get(engine)?.has(target)) return undefined;
  const isLink = relation.kind === "manyToMany";
  // Written from the inverse side, a link changes its target.
  if (isLink && !relation.owning) return dialect.lockForChange;
  // The target must stay within the rule, must not be archived, and must not have its list of links written meanwhile.
  if (!rows && !closedTargets(relation) && !(isLink && hasOtherSide(relation))) return dialect.lockForReference;
  // Two writes that shared the lock would deadlock if their hooks went on to change the target, as for a total.
  return source.hooks.afterWrite ? dialect.lockForChange : dialect.lockForShare;
}

async function findUnlockable(engine: Engine): Promise<void> {
  const { db, model } = engine;
  const { dialect } = db;
  const known = unlockable.get(engine) ?? new Set();
  const failureOf = (text: SqlText): Promise<unknown> =>
    db.query(raw(text)).then(
      () => undefined,
      (error: unknown) => error,
    );
  const found = new Set(known);
  for (const target of model.resources.filter((one) => one.referrers.length > 0 && !one.view && !known.has(one))) {
    const select = sqlText`select 'y' as c0 from ${dialect.table(target.table)} where 1 = 0`;
    const isRefused = failedWith(await failureOf(sqlText`${select} ${dialect.lockForReference}`), "other");
    if (isRefused && (await failureOf(select)) === undefined) found.add(target);
  }
  unlockable.set(engine, found);
}

/**
 * For a statement that locks targets. A lock takes the UPDATE privilege on PostgreSQL, which a table of countries may
 * not grant. Asking costs statements, so it is done only after a failure; the write is then run again, as after a deadlock.
 */
export async function lockingTargets<T>({ engine, transaction }: Context, statement: () => Promise<T>): Promise<T> {
  const knownBefore = unlockable.get(engine)?.size ?? 0;
  try {
    return await statement();
  } catch (error) {
    if (!failedWith(error, "other")) throw error;
    const diagnose = async (): Promise<unknown> => {
      await findUnlockable(engine);
      const hasLearnt = (unlockable.get(engine)?.size ?? 0) > knownBefore;
      return hasLearnt ? new DatabaseError("deadlock", "A table that is referred to cannot be locked.") : undefined;
    };
    if (!transaction) throw (await diagnose()) ?? error;
    transaction.diagnose = diagnose;
    throw error;
  }
}
