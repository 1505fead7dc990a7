// A write whose steps all offer their SQL, with its response, as a single statement.
import { DatabaseError, failedWith } from "../../../db/database-error.js";
import type { Row, WriteResult } from "../../../db/database.js";
import { empty, raw, type Sql, sql, sqlText } from "../../../db/sql.js";
import type { Context, RecordData } from "../../context.js";
import { readById } from "../../get.js";
import type { Reading } from "../../reading.js";
import { SqlBuilder } from "../../sql/builder.js";
import { type Steps, stepsOf } from "../plan/list-steps.js";
import type { ReadyWrite } from "../plan/plan.js";
import { explainRefusal } from "../refusals.js";
import { lockedRow } from "../steps/current.js";
import { conditionLooksBack, selectionLooksBack } from "../steps/looks-back.js";
import { referencesOf } from "../steps/references.js";
import { type AfterSql, CURRENT, offeredSql, returnedName, WRITTEN, writtenQueries } from "../steps/step.js";
import { lockingTargets } from "../steps/target-locks.js";

/** The writes whose one statement the database has refused as such, as on a table with rules or column grants. */
const unsupported = new WeakSet<Steps>();

function planStatement(
  context: Context,
  write: ReadyWrite,
  { selection }: Reading,
): { queries: Sql; after: AfterSql[] } | undefined {
  const { db, engine } = context;
  const { action } = write;
  const steps = stepsOf(engine, write);
  if (!db.dialect.supportsReturning || steps.guards.length > 0 || unsupported.has(steps)) return undefined;
  const change = steps.rows.toSql(write);
  const before = change && offeredSql(steps.before, (step) => step.toSql?.(context, write));
  const after = before && offeredSql(steps.after, (step) => step.toSql?.(context, [write]));
  if (!after) return undefined;

  for (const { check } of before) check?.();
  const related = selection.toOne.length + selection.idLists.length + (selection.version?.idLists.length ?? 0);
  const mayWait = !(action === "update" && related > 0) && ![...before, ...after].some((part) => part.readsOtherRows);
  const builder = new SqlBuilder(db.dialect);
  const onlyIf = before.flatMap((part) => part.onlyIf?.(builder, mayWait) ?? []).filter((one) => one !== undefined);
  // A delete tests the very row that it removes, and so needs no lock of its own, nor the privilege for one.
  if (action === "delete" && !mayWait) onlyIf.push(sql`exists (${lockedRow(builder, write, mayWait)})`);
  const current = action === "update" ? sql`${raw(CURRENT)} as (${lockedRow(builder, write, mayWait)}), ` : empty;
  const alias = action === "delete" ? CURRENT : builder.alias();
  return {
    queries: sql`with ${current}${writtenQueries(builder, alias, change(builder, alias, onlyIf), after)}`,
    after,
  };
}

/** Outside a transaction a failed statement leaves nothing behind, so the steps can start afresh. */
async function firstRowOf(context: Context, write: ReadyWrite, statement: Sql): Promise<Row | undefined> {
  const { db, engine, transaction } = context;
  const run = (): Promise<WriteResult> => db.execute(statement);
  try {
    return (await (referencesOf(write).length > 0 ? lockingTargets(context, run) : run())).rows[0];
  } catch (error) {
    if (error instanceof DatabaseError && error.details.unsupported) {
      const giveUp = (): DatabaseError => {
        unsupported.add(stepsOf(engine, write));
        return new DatabaseError("deadlock", "The write cannot be one statement, so it is run again.");
      };
      if (!transaction) return void giveUp();
      const { diagnose } = transaction;
      transaction.diagnose = async (last) => (await diagnose?.(last)) ?? giveUp();
    }
    if (!transaction && failedWith(error, "deadlock", "badValue")) return undefined;
    throw await explainRefusal(context, write, error);
  }
}

/** Null when a step offers no SQL, or when the statement's conditions kept it from writing: the steps then say why. */
export async function tryOneStatement(
  context: Context,
  write: ReadyWrite,
  reading: Reading,
): Promise<RecordData | null> {
  const { db, transaction } = context;
  const { selection, alias, projection, decode } = reading;
  const { resource } = write;
  const visible = write.action === "delete" ? undefined : write.scope.rows;
  if (selectionLooksBack(selection, resource) || conditionLooksBack(visible, resource)) return null;
  const plan = planStatement(context, write, reading);
  if (!plan) return null;

  const { builder } = projection;
  const visibleAt = visible && projection.addTest(visible, alias);
  const returnedAt = plan.after.map(({ returning }, place) => returning && projection.add(returnedName(place)));
  const from = sql`from ${raw(sqlText`${WRITTEN} ${alias}`)}`;
  const idFrom = sql`${raw(builder.id(resource, alias).text)} as id ${from}`;
  // A response that is too large would fail the call after the write has happened, so it is held back and read apart.
  const select =
    db.maxRowBytes === undefined
      ? sql`select ${projection.columns}, ${idFrom}${projection.joins}`
      : sql`select response.*, ${idFrom} left join (select ${projection.columns} ${from}${projection.joins}) response
          on octet_length(cast(response.* as text)) < ${raw(db.maxRowBytes >> 1)}`;
  if (transaction) transaction.writeCount++;
  const row = await firstRowOf(context, write, sql`${plan.queries} ${select}`);
  if (!row) return null;

  const cell = (at: number | undefined): string | undefined => (at === undefined ? undefined : (row[at] ?? undefined));
  const id = resource.key.fromText(row.at(-1) ?? "");
  for (const [place, { done }] of plan.after.entries()) await done?.([{ ...write, id }], cell(returnedAt[place]));
  if (cell(visibleAt) === "n") return { id };
  return decode(row) ?? (await readById(context, selection, id, visible)) ?? { id };
}
