// An existing table may have no foreign keys, and none knows what a caller may see, so links are checked here.
import { empty, raw, type Sql, sql, sqlText } from "../../../db/sql.js";
import type { Value } from "../../../model/field-type.js";
import { invalidInput, labelOf, type Message, msg } from "../../../model/message.js";
import type { Relation } from "../../../model/model.js";
import { PLACEHOLDER_IDS } from "../../../model/placeholder-ids.js";
import { type Caller, type Context, type RecordData, SYSTEM } from "../../context.js";
import type { AccessScope } from "../../plan/access-scope.js";
import { linkableScope, linkDenied } from "../../plan/access.js";
import { allOf, type Condition, followsRelation } from "../../plan/condition.js";
import { rowsOfNoOtherTenant } from "../../plan/tenant-rows.js";
import { readByIds, readLocked, RecordsById } from "../../read-by-ids.js";
import type { SqlBuilder } from "../../sql/builder.js";
import { andCondition, FALSE } from "../../sql/where.js";
import {
  archivedSource,
  archivedTarget,
  closedTargets,
  isRestoredLink,
  targetsWithArchived,
} from "../archive/new-links.js";
import { withErrorPath, InvalidWrites } from "../error-path.js";
import type { ReadyWrite } from "../plan/plan.js";
import { type BeforeStep, CURRENT, type Group } from "./step.js";
import { lockingTargets, lockOnTargets } from "./target-locks.js";

/** Records that a write points to, under the name that the caller used: `ownerId`, `roleIds`. */
export interface Reference {
  readonly name: string;
  readonly relation: Relation;
  readonly ids: readonly Value[];
  /** The server chose it, so the caller need not be able to see it. */
  readonly trusted?: boolean;
  /** An action chose it, perhaps from its input. Another tenant's record is then as good as none. */
  readonly byAction?: boolean;
}

/** A record of another application's that stood under no parent, with a 0 for it, comes back so. */
const isOwnPlaceholder = ({ resource, restores, logged }: ReadyWrite, name: string, id: Value): boolean =>
  Boolean(restores && resource.existing) &&
  logged?.[name] === id &&
  PLACEHOLDER_IDS.includes(typeof id === "string" ? id : JSON.stringify(id));

export function referencesOf(write: ReadyWrite): Reference[] {
  const { values, links, trusted } = write;
  const { tree } = write.resource;
  const references: Reference[] = [];
  for (const [field, id] of values) {
    const { name, relation, readOnly, stamp } = field;
    if (relation === tree?.parent && id === tree?.rootParent) continue;
    const byAction = trusted?.has(field);
    if (relation && id !== null && !isOwnPlaceholder(write, name, id))
      references.push({ name, relation, ids: [id], trusted: readOnly || stamp === "tenant" || byAction, byAction });
  }
  for (const [relation, ids] of links) {
    const byAction = trusted?.has(relation);
    if (ids.length > 0) references.push({ name: relation.idsName, relation, ids, trusted: byAction, byAction });
  }
  return references;
}

type Link = Pick<Reference, "relation" | "trusted" | "byAction">;

function scopeFor(caller: Caller, { relation, trusted, byAction }: Link): AccessScope | undefined {
  const scope = linkableScope(trusted ? SYSTEM : caller, relation);
  return scope && byAction ? { ...scope, rows: rowsOfNoOtherTenant(caller, relation.target) } : scope;
}

export function requireLinkable(caller: Caller, write: ReadyWrite, link: Link): AccessScope {
  const scope = scopeFor(caller, link);
  if (scope) return scope;
  throw withErrorPath(write, linkDenied(caller, link.relation.target));
}

function lockTargets(context: Context, relation: Relation, ids: Value[], rows?: Condition): Promise<RecordData[]> {
  const selection = targetsWithArchived(relation);
  const lock = lockOnTargets(context, relation, rows);
  if (!lock) return readByIds(context, selection, ids, { rows });
  return lockingTargets(context, () => readLocked(context, selection, ids, lock, rows));
}

/** An id that follows from other fields can have parts that the caller neither sent nor may read. */
const isHiddenId = ({ implied, scope }: ReadyWrite, relation: Relation): boolean =>
  relation.kind === "belongsTo" && implied?.has(relation.field) === true && !scope.canRead(relation.field);

function noSuchTarget(write: ReadyWrite, relation: Relation, id: Value): Message {
  const label = labelOf(relation.target);
  return isHiddenId(write, relation)
    ? msg`shared.noTarget: These values name no ${{ label }}.`
    : msg`record.notFound: There is no ${{ label }} with the id ${{ id: JSON.stringify(id) }}.`;
}

function problemOf(write: ReadyWrite, { name, relation, ids }: Reference, found: RecordsById): Message | undefined {
  const missing = ids.find((id) => !found.get(id));
  if (missing !== undefined) return noSuchTarget(write, relation, missing);
  const archived = ids.find((id) => found.get(id)?.$archived && !isRestoredLink(write, name, id));
  if (archived === undefined) return archivedSource(write, relation);
  return archivedTarget(relation, isHiddenId(write, relation) ? undefined : archived);
}

/** One locking read for each relation. A hidden record is refused in the same words as one that does not exist. */
async function checkReferences(context: Context, writes: Group): Promise<void> {
  const all = writes.map((write) => ({ write, references: referencesOf(write) }));
  const present = new Map<Relation, RecordsById>();
  const invalid = new InvalidWrites();
  for (const { write, references } of all) {
    const errors: Record<string, Message> = {};
    for (const reference of references) {
      const { name, relation } = reference;
      let found = present.get(relation);
      if (!found) {
        const scope = requireLinkable(context.caller, write, reference);
        const wanted = all.flatMap((other) =>
          other.references.flatMap((one) => (one.relation === relation ? one.ids : [])),
        );
        found = new RecordsById(await lockTargets(context, relation, wanted, scope.rows), wanted);
        present.set(relation, found);
      }
      const problem = problemOf(write, reference, found);
      if (problem) errors[name] = problem;
    }
    if (Object.keys(errors).length > 0) invalid.add(write, invalidInput(errors));
  }
  invalid.throwIfAny();
}

/** Tests that the reference's one target is among these rows, and locks it. */
export function isAmongRows(
  context: Context,
  builder: SqlBuilder,
  { relation, ids }: Reference,
  rows: Condition | undefined,
  mayWait: boolean,
): Sql {
  const alias = builder.alias();
  const where = sql`${builder.hasId(alias, relation.target, ids[0] as Value)}${andCondition(builder, alias, rows)}`;
  const lock = lockOnTargets(context, relation, rows);
  return sql`exists (select 1 from ${builder.table(relation.target, alias)} where ${where}${lock ? raw(sqlText` ${lock}${mayWait ? "" : " skip locked"}`) : empty})`;
}

function targetExists(context: Context, builder: SqlBuilder, reference: Reference, mayWait: boolean): Sql {
  const scope = scopeFor(context.caller, reference);
  const closed = closedTargets(reference.relation);
  const rows = allOf(scope?.rows, closed && { kind: "not", part: closed });
  return scope ? isAmongRows(context, builder, reference, rows, mayWait) : FALSE;
}

export const CHECK_REFERENCES: BeforeStep = {
  stage: "before",
  covers: (_resource, action) => action !== "delete",
  run: checkReferences,
  toSql(context, write) {
    const references = referencesOf(write);
    if (references.some(({ ids }) => ids.length > 1)) return undefined;
    return {
      readsOtherRows: references.some((reference) => followsRelation(scopeFor(context.caller, reference)?.rows)),
      onlyIf: (builder, mayWait) =>
        references.map((reference) => {
          const { relation, ids } = reference;
          const exists = targetExists(context, builder, reference, mayWait);
          if (write.action === "create" || relation.kind !== "belongsTo") return exists;
          // Only a new target is locked. Waiting for the present one, with the record locked, would deadlock with its delete.
          return sql`case when ${builder.targetId(relation, CURRENT).is(ids[0] as Value)} then true else ${exists} end`;
        }),
    };
  },
};
