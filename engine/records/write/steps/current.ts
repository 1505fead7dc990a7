// Locks the records that are to be changed, and checks that the caller may write each as it stands.
import type { Executor } from "../../../db/database.js";
import { join, raw, type Sql, sql, type SqlText, sqlText } from "../../../db/sql.js";
import type { ApiError } from "../../../model/errors.js";
import type { Value } from "../../../model/field-type.js";
import { apiError, labelOf, type Message, msg } from "../../../model/message.js";
import type { ManyToManyRelation, ResourceModel } from "../../../model/model.js";
import type { Context, RecordData } from "../../context.js";
import { notFound, readById } from "../../get.js";
import { accessDenied } from "../../plan/access.js";
import { allOf, type Condition, followsRelation } from "../../plan/condition.js";
import { planSelection } from "../../plan/plan-selection.js";
import { contentOf, type Selection } from "../../plan/selection.js";
import { readLocked, RecordsById } from "../../read-by-ids.js";
import type { SqlBuilder } from "../../sql/builder.js";
import { versionSql } from "../../sql/version.js";
import { conditionSql } from "../../sql/where.js";
import { atErrorPath } from "../error-path.js";
import { wholeRecord } from "../changes/changes.js";
import type { ReadyWrite } from "../plan/plan.js";
import { type BeforeStep, CURRENT, type Group } from "./step.js";

export const testsOf = (tests: Record<string, Condition | undefined>): Record<string, Condition> =>
  Object.fromEntries(Object.entries(tests).flatMap(([name, test]) => (test ? [[name, test]] : [])));

function linksOf(group: Group): Set<ManyToManyRelation> {
  const { resource } = group[0];
  // Custom code may look at, or add, any of them.
  const all = resource.validate !== undefined || resource.hooks.beforeWrite !== undefined;
  return new Set(all ? resource.idLists.values() : group.flatMap(({ links }) => [...links.keys()]));
}

/** What is read of each of the group's records. */
export const currentOf = (group: Group): Selection => wholeRecord(group[0].resource, linksOf(group));

/** A delete also keeps others from coming to point to the record. */
export const lockFor = ({ dialect }: Pick<Executor, "dialect">, action: ReadyWrite["action"]): SqlText =>
  action === "delete" ? sqlText`for update` : dialect.lockForChange;

export const staleMessage = (resource: ResourceModel): Message =>
  msg`version.stale: This ${{ label: labelOf(resource) }} has changed since it was read. Read it again, then repeat the change.`;

export async function staleError(
  context: Context,
  { resource, scope, id }: Pick<ReadyWrite, "resource" | "scope" | "id">,
): Promise<ApiError> {
  const now = await readById(context, planSelection(scope, { fields: ["*", "version"] }), id as Value);
  return apiError("STALE", staleMessage(resource), { current: now ?? undefined });
}

async function checkCurrent(context: Context, write: ReadyWrite, current: RecordData | undefined): Promise<RecordData> {
  const { resource, action, versions, childOf } = write;
  const isElsewhere = childOf && current?.[childOf.field.name] !== childOf.parent;
  if (!current || current.$visible === false) throw notFound(resource, write.id);
  const label = labelOf(resource);
  if (isElsewhere) {
    const message = msg`children.elsewhere: That ${{ label }} is not among this record's. To move it, set its ${{ field: childOf.field.name }}.`;
    throw apiError("VALIDATION_FAILED", message);
  }
  if (current.$allowed === false) {
    if (action === "delete") throw accessDenied(context.caller, msg`action.deleteThis: delete this ${{ label }}`);
    throw accessDenied(context.caller, msg`action.updateThis: update this ${{ label }}`);
  }
  if (versions && !versions.some((version) => version === current.version))
    throw await staleError(context, { ...write, id: current.id as Value });
  return current;
}

/**
 * For one statement. Locking first gives the very values that the write replaces, also after a wait for another writer.
 * If it may not wait, it finds no row that is locked, or that has changed since the statement began.
 */
export function lockedRow(builder: SqlBuilder, { resource, action, id }: ReadyWrite, mayWait: boolean): Sql {
  const from = (alias: SqlText): Sql =>
    sql`from ${builder.table(resource, alias)} where ${builder.hasId(alias, resource, id as Value)}`;
  const [latest, first, lock] = [builder.alias(), builder.alias(), raw(lockFor(builder, action))];
  if (mayWait) return sql`select * ${from(latest)} ${lock}`;
  const isUnchanged = sql`cast(${raw(latest)}.* as text) = (select cast(${raw(first)}.* as text) ${from(first)})`;
  return sql`select * ${from(latest)} and ${isUnchanged} ${lock} skip locked`;
}

/** An action may take its record out of the caller's sight, and go on to write it. */
const visibleRows = ({ scope, byAction }: ReadyWrite): Condition | undefined => (byAction ? undefined : scope.rows);

/** The action has read its record under the lock. Another's links can change it, so a write of links reads anew. */
const isRead = ({ byAction, current, links }: ReadyWrite): boolean => Boolean(byAction && current) && links.size === 0;

export const LOCK_CURRENT: BeforeStep = {
  stage: "before",
  covers: (_resource, action) => action !== "create",
  async run(context, group) {
    if (group.every(isRead)) return group;
    const { action, scope, permission } = group[0];
    const selection = {
      ...currentOf(group),
      version: group.some(({ versions }) => versions) ? contentOf(scope) : undefined,
      tests: testsOf({ $visible: visibleRows(group[0]), $allowed: permission.rows }),
    };
    const ids = group.map(({ id }) => id as Value);
    const found = new RecordsById(await readLocked(context, selection, ids, lockFor(context.db, action)), ids);
    const locked: ReadyWrite[] = [];
    for (const write of group) {
      const current = await atErrorPath(write, () => checkCurrent(context, write, found.get(write.id)));
      locked.push({ ...write, id: current.id as Value, current });
    }
    return locked;
  },
  toSql(_context, write) {
    const { resource, scope, permission, versions, childOf } = write;
    // Links can change while the row does not, so only a read after the lock gives a version that is sure.
    if (childOf || (versions && resource.idLists.size > 0)) return undefined;
    const rule = allOf(visibleRows(write), permission.rows);
    return {
      readsOtherRows: followsRelation(rule),
      onlyIf: (builder) => [
        rule && conditionSql(builder, CURRENT, rule),
        versions &&
          sql`${versionSql(builder, CURRENT, contentOf(scope))} in (${join(versions.map((one) => sql`${one}`))})`,
      ],
    };
  },
};
