// A table that cannot roll back takes a write only if that is one statement, which nothing can refuse afterwards.
import {
  knownWithoutRollback,
  readWithoutRollback,
  type TableWithoutRollback,
} from "../../../db/catalog/without-rollback.js";
import { apiError, msg } from "../../../model/message.js";
import { isSameTable, tableName, type TableRef } from "../../../model/table-ref.js";
import type { Context } from "../../context.js";
import { keysOf, reachedByDelete, referrersOf } from "../cascade/referrers.js";
import type { PlannedWrite } from "../plan/plan.js";
import { versionedParentOf } from "../steps/parent-version.js";
import type { BeforeStep } from "../steps/step.js";

/** A table comes once for each statement that may write it. */
function writtenTables({ resource, action, links }: PlannedWrite): TableRef[] {
  if (action !== "delete") {
    const changed = [...links].filter(([, ids]) => action === "update" || ids.length > 0);
    const parent = action === "update" ? versionedParentOf(resource) : undefined;
    return [resource.table, ...(parent ? [parent.table] : []), ...changed.map(([{ link }]) => link.table)];
  }
  return reachedByDelete(resource).flatMap((one) => [
    one.table,
    ...[...one.idLists.values()].flatMap(({ owning, link }) => (owning ? [link.table] : [])),
    ...referrersOf(one).flatMap((referrer) => (referrer.onDelete === "refuse" ? [] : [keysOf(referrer).table])),
  ]);
}

function mayGoAhead({ engine, caller, transaction, limits }: Context, write: PlannedWrite): boolean {
  const { resource, action, permission, values, id } = write;
  if (transaction && (transaction.isOpenEnded || transaction.hookDepth > 0)) return false;
  // Without a start's first administrator and the command `user`, nobody could sign in at all.
  if (resource.accounts && caller.system && !limits) return true;
  if (resource.hooks.afterWrite || (action !== "delete" && permission.rows)) return false;
  const isGuarded = engine.writeSteps.some((step) => step.stage === "around" && step.covers(resource, action));
  const isOwnPassword =
    action === "update" && id === caller.user?.id && [...values.keys()].every(({ type }) => type.secret);
  return writtenTables(write).length === 1 && (!isGuarded || isOwnPassword);
}

async function check(context: Context, writes: readonly PlannedWrite[]): Promise<void> {
  const { engine, db } = context;
  const known = knownWithoutRollback(engine.db);
  if (known?.length === 0 || (writes.length === 1 && writes.every((write) => mayGoAhead(context, write)))) return;
  const tables = [...new Set(writes.flatMap(writtenTables))];
  const isWritten = ({ table }: TableWithoutRollback): boolean => tables.some((one) => isSameTable(one, table));
  if (known && !known.some(isWritten)) return;
  // The table may have been converted since.
  const found = (await readWithoutRollback(engine.db, engine.model, db)).find(isWritten);
  if (!found) return;
  const message = msg`table.noRollback: The table ${{ table: tableName(found.table) }} uses ${{ engine: found.engine }}, which cannot undo a write, so this could be left half done. Nothing was written. The table takes one plain write at a time, until it is converted to InnoDB.`;
  throw apiError("CONFLICT", message);
}

/** Before any of the writes runs. The links of a single update may turn out to be as they are, and wait for the step. */
export function requireRollback(context: Context, writes: readonly PlannedWrite[]): Promise<void> {
  const [only] = writes.length === 1 ? writes : [];
  return check(context, only?.action === "update" ? [{ ...only, links: new Map() }] : writes);
}

export const REQUIRE_ROLLBACK_FOR_LINKS: BeforeStep = {
  stage: "before",
  covers: ({ idLists }, action) => action === "update" && idLists.size > 0,
  run: (context, group) => (group.some(({ links }) => links.size > 0) ? check(context, group) : undefined),
  toSql: (_context, { links }) => (links.size === 0 ? {} : undefined),
};
