// A write whose steps all offer their SQL, with its response, as a single statement.
import { failedWith } from "../../../db/database-error.js";
import type { Row, WriteResult } from "../../../db/database.js";
import { empty, raw, type Sql, sql, type SqlText, sqlText } from "../../../db/sql.js";
import type { Value } from "../../../model/field-type.js";
import type { Context, RecordData } from "../../context.js";
import { readById } from "../../get.js";
import type { Reading } from "../../reading.js";
import { SqlBuilder } from "../../sql/builder.js";
import { conditionSql } from "../../sql/where.js";
import { explainFailure } from "../conflicts.js";
import { stepsOf } from "../plan/list-steps.js";
import type { ReadyWrite } from "../plan/plan.js";
import { lockFor } from "../steps/current.js";
import { conditionLooksBack, selectionLooksBack } from "../steps/looks-back.js";
import { referencesOf } from "../steps/references.js";
import { CURRENT, WRITTEN } from "../steps/step.js";
import { lockingTargets } from "../steps/target-locks.js";
import { offeredSql, WrittenSql } from "./written-sql.js";

/**
 * Locking first gives the very values that the write replaces, also after a wait for another writer. A statement that
 * must not wait also passes over a record that has changed since it began.
 */
function lockedCurrent({ db }: Context, builder: SqlBuilder, write: ReadyWrite, noWait: SqlText): Sql {
  const { resource, action, id } = write;
  const from = (alias: SqlText): Sql =>
    sql`from ${builder.table(resource, alias)} where ${builder.hasId(alias, resource, id as Value)}`;
  const [latest, first] = [builder.alias(), builder.alias()];
  const isUnchanged = noWait
    ? sql` and cast(${raw(latest)}.* as text) = (select cast(${raw(first)}.* as text) ${from(first)})`
    : empty;
  return sql`${raw(CURRENT)} as (select * ${from(latest)}${isUnchanged} ${raw(lockFor(db, action))}${raw(noWait)}), `;
}

function planStatement(context: Context, write: ReadyWrite): { queries: Sql; written: WrittenSql } | undefined {
  const steps = stepsOf(context.engine, write);
  const change = context.db.dialect.supportsReturning && steps.guards.length === 0 && steps.rows.toSql(write);
  const before = change && offeredSql(steps.before, (step) => step.toSql?.(context, write));
  const after = before && offeredSql(steps.after, (step) => step.toSql?.(context, [write]));
  if (!after) return undefined;

  for (const { check } of before) check?.();
  const noWait = [...before, ...after].some((part) => part.readsOtherRows) ? sqlText` skip locked` : sqlText``;
  const builder = new SqlBuilder(context.db.dialect);
  const alias = builder.alias();
  const current = write.action === "create" ? empty : lockedCurrent(context, builder, write, noWait);
  const onlyIf = before.flatMap((part) => part.onlyIf?.(builder, noWait) ?? []).filter((one) => one !== undefined);
  const written = new WrittenSql(after);
  return { queries: sql`with ${current}${written.queries(builder, alias, change(builder, alias, onlyIf))}`, written };
}

/** Outside a transaction, a deadlock and a step's own error leave nothing behind, so the steps can start afresh. */
async function firstRowOf(context: Context, write: ReadyWrite, statement: Sql): Promise<Row | undefined> {
  const run = (): Promise<WriteResult> => context.db.execute(statement);
  try {
    return (await (referencesOf(write).length > 0 ? lockingTargets(context, run) : run())).rows[0];
  } catch (error) {
    const { transaction } = context;
    if (!transaction && failedWith(error, "deadlock", "badValue")) return undefined;
    const explained = explainFailure(write, error);
    if (transaction) transaction.failure ??= explained;
    throw explained;
  }
}

/** Null when a step offers no SQL, or when the statement's conditions kept it from writing: the steps then say why. */
export async function tryOneStatement(
  context: Context,
  write: ReadyWrite,
  { selection, alias, projection, decode }: Reading,
): Promise<RecordData | null> {
  const { db, transaction } = context;
  const { resource } = write;
  const visible = write.action === "delete" ? undefined : write.scope.rows;
  if (selectionLooksBack(selection, resource) || conditionLooksBack(visible, resource)) return null;
  const { queries, written } = planStatement(context, write) ?? {};
  if (!queries || !written) return null;

  const { builder } = projection;
  const hiddenAt = visible
    ? projection.add(sql`case when ${conditionSql(builder, alias, visible)} then 'n' else 'y' end`)
    : -1;
  const from = sql`from ${raw(sqlText`${WRITTEN} ${alias}`)}`;
  const own = sql`${raw(builder.id(resource, alias).text)} as id${written.columns} ${from}`;
  // A response that is too large would fail the call after the write has happened, so it is held back and read apart.
  const select =
    db.maxRowBytes === undefined
      ? sql`select ${projection.columns}, ${own}${projection.joins}`
      : sql`select response.*, ${own} left join (select ${projection.columns} ${from}${projection.joins}) response
          on octet_length(cast(response.* as text)) < ${raw(db.maxRowBytes >> 1)}`;
  if (transaction) transaction.writeCount++;
  const row = await firstRowOf(context, write, sql`${queries} ${select}`);
  if (!row) return null;
  const id = resource.key.fromText(row.at(-1 - written.columnCount) ?? "");
  await written.done([{ ...write, id }], [row]);
  if (row[hiddenAt] === "y") return { id };
  return decode(row) ?? (await readById(context, selection, id, visible)) ?? { id };
}
