// Finds the records that have a key's values. The database compares them, so they match just as its own index has it.
import { empty, join, raw, type Sql, sql, type SqlText, sqlText } from "../../../db/sql.js";
import type { Value } from "../../../model/field-type.js";
import { apiError, labelOf, msg } from "../../../model/message.js";
import type { ResourceModel } from "../../../model/model.js";
import type { Context } from "../../context.js";
import { scopeForWriter } from "../../plan/access.js";
import { comparing, oneOf } from "../../plan/comparisons.js";
import { allOf, type Condition, hasIdIn } from "../../plan/condition.js";
import type { UniqueKey } from "../../plan/unique-keys.js";
import { SqlBuilder } from "../../sql/builder.js";
import { splitByWeight } from "../../sql/chunks.js";
import { conditionSql } from "../../sql/where.js";
import { labelsOf } from "../conflicts.js";
import { type ErrorPath, withErrorPath } from "../error-path.js";

/** The Data API takes a statement of 64 kB, and a comparison that ignores case is some 250 bytes long on MySQL. */
export const COMPARISONS_AT_ONCE = 150;

export interface Sought {
  readonly values: readonly Value[];
  readonly place: ErrorPath;
  /** The id of the record that has them, among those that the caller can see. */
  holder?: Value;
}

export interface Search {
  readonly resource: ResourceModel;
  readonly key: UniqueKey;
}

export const hasValues = (key: UniqueKey, { values }: Pick<Sought, "values">): Condition => ({
  kind: "and",
  parts: key.map((field, place) => comparing(field, "eq", values[place] as Value)),
});

function hasAny(key: UniqueKey, all: readonly Sought[]): Condition {
  const [only, second] = key;
  if (!only || second) return { kind: "or", parts: all.map((sought) => hasValues(key, sought)) };
  const values = all.map(({ values: [value] }) => value as Value);
  return oneOf(only, values);
}

function statementFor(context: Context, search: Search, all: readonly Sought[], among: Condition, lock: SqlText): Sql {
  const { resource, key } = search;
  const builder = new SqlBuilder(context.db.dialect);
  const alias = builder.alias();
  const test = (condition: Condition): Sql => conditionSql(builder, alias, condition);
  const id = builder.id(resource, alias);
  const cases = all.map((sought, place) => sql`when ${test(hasValues(key, sought))} then '${raw(place)}'`);
  const where = test(allOf(among, scopeForWriter(context.caller, resource).rows) as Condition);
  const locking = lock ? raw(sqlText` order by ${id.list} ${lock}`) : empty;
  return sql`select case ${join(cases, " ")} end as c0, ${raw(id.text)} as c1 from ${builder.table(resource, alias)} where ${where}${locking}`;
}

async function assign(
  context: Context,
  search: Search,
  all: readonly Sought[],
  among: (chunk: readonly Sought[]) => Condition,
  lock: SqlText,
): Promise<void> {
  const { resource, key } = search;
  const weighed = all.map((sought) => [sought, key.length] as const);
  for (const chunk of splitByWeight(weighed, COMPARISONS_AT_ONCE)) {
    const rows = await context.db.query(statementFor(context, search, chunk, among(chunk), lock));
    for (const sought of chunk) sought.holder = undefined;
    for (const [place, id] of rows) {
      const sought = typeof place === "string" ? chunk[Number(place)] : undefined;
      if (!sought) continue;
      if (sought.holder !== undefined) {
        const message = msg`upsert.several: More than one ${{ label: labelOf(resource) }} has this ${{ fields: labelsOf(key) }}, so it is not clear which to update. Update one by its id.`;
        throw withErrorPath(sought.place, apiError("CONFLICT", message));
      }
      sought.holder = resource.key.fromText(id ?? "");
    }
  }
}

/** Sets each one's `holder`. `lock` is a locking clause. */
export const findHolders = (
  context: Context,
  search: Search,
  all: readonly Sought[],
  lock = sqlText``,
): Promise<void> => assign(context, search, all, (chunk) => hasAny(search.key, chunk), lock);

/**
 * Locks the holders, and forgets those that have lost the values meanwhile. It goes by their ids, since a lock on an
 * absent value would take a gap of MySQL's index from other writers.
 */
export function lockHolders(context: Context, search: Search, all: readonly Sought[]): Promise<void> {
  const idsOf = (chunk: readonly Sought[]): Value[] => chunk.map(({ holder }) => holder as Value);
  // In one order, so that two batches do not deadlock.
  const held = all
    .filter(({ holder }) => holder !== undefined)
    .toSorted(({ holder: a = "" }, { holder: b = "" }) => (a < b ? -1 : Number(a > b)));
  const { lockForChange } = context.db.dialect;
  return assign(context, search, held, (chunk) => hasIdIn(search.resource, idsOf(chunk)), lockForChange);
}
