// An existing table may have no foreign keys, and none knows what a caller may see, so links are checked here.
import { raw, type Sql, sql } from "../../../db/sql.js";
import type { Value } from "../../../model/field-type.js";
import type { Relation } from "../../../model/model.js";
import type { Caller, Context, RecordData } from "../../context.js";
import { linkableScope, accessDenied } from "../../plan/access.js";
import { type Condition, followsRelation } from "../../plan/condition.js";
import { idOnly } from "../../plan/selection.js";
import { readByIds, readLocked, RecordsById } from "../../read-by-ids.js";
import type { SqlBuilder } from "../../sql/builder.js";
import { andCondition, FALSE } from "../../sql/where.js";
import { withErrorPath, InvalidWrites, type ErrorPath } from "../error-path.js";
import { type Input, invalidInput } from "../plan/input.js";
import type { ReadyWrite } from "../plan/plan.js";
import { lockingTargets, lockOnTargets } from "./target-locks.js";

type Linking = Pick<Input, "values" | "links"> & Pick<ReadyWrite, "trusted"> & ErrorPath;

/** Records that a write points to, under the name that the caller used: `ownerId`, `roleIds`. */
export interface Reference {
  readonly name: string;
  readonly relation: Relation;
  readonly ids: readonly Value[];
  /** The server chose it, so the caller need not be able to see it. */
  readonly trusted?: boolean;
}

export function referencesOf({ values, links, trusted }: Linking): Reference[] {
  const references: Reference[] = [];
  for (const [field, id] of values) {
    const { name, relation, readOnly } = field;
    if (relation && id !== null)
      references.push({ name, relation, ids: [id], trusted: readOnly || trusted?.has(field) });
  }
  for (const [relation, ids] of links)
    if (ids.length > 0) references.push({ name: relation.idsName, relation, ids, trusted: trusted?.has(relation) });
  return references;
}

const viewFor = (caller: Caller, { relation, trusted }: Reference): ReturnType<typeof linkableScope> =>
  linkableScope(trusted ? { system: true } : caller, relation);

/** A statement that has waited for a target would test such a rule on other tables as they were before. */
export const needsOwnStatement = (caller: Caller, reference: Reference): boolean =>
  followsRelation(viewFor(caller, reference)?.rows);

/** The check of a single id, for a write that is one statement. */
export function referenceHolds(context: Context, builder: SqlBuilder, reference: Reference): Sql {
  const {
    relation,
    ids: [id],
  } = reference;
  const scope = viewFor(context.caller, reference);
  if (!scope || id === undefined) return FALSE;
  const alias = builder.alias();
  const where = sql`${builder.hasId(alias, relation.target, id)}${andCondition(builder, alias, scope.rows)}`;
  const lock = raw(lockOnTargets(context, relation, scope.rows) ?? "");
  return sql`exists (select 1 from ${builder.table(relation.target, alias)} where ${where} ${lock})`;
}

function lockTargets(context: Context, relation: Relation, ids: Value[], rows?: Condition): Promise<RecordData[]> {
  const [selection, lock] = [idOnly(relation.target), lockOnTargets(context, relation, rows)];
  if (!lock) return readByIds(context, selection, ids, { rows });
  return lockingTargets(context, () => readLocked(context, selection, ids, lock, rows));
}

/** One locking read for each relation. A hidden record is refused in the same words as one that does not exist. */
export async function checkReferences(context: Context, writes: readonly Linking[]): Promise<void> {
  const all = writes.map((write) => ({ write, references: referencesOf(write) }));
  const present = new Map<Relation, RecordsById>();
  const invalid = new InvalidWrites();
  for (const { write, references } of all) {
    const errors: Record<string, string> = {};
    for (const reference of references) {
      const { name, relation, ids } = reference;
      const { target } = relation;
      let found = present.get(relation);
      if (!found) {
        const scope = viewFor(context.caller, reference);
        if (!scope)
          throw withErrorPath(write, accessDenied(context.caller, `link to ${target.pluralLabel.toLowerCase()}`));
        const wanted = all.flatMap((other) =>
          other.references.flatMap((one) => (one.relation === relation ? one.ids : [])),
        );
        found = new RecordsById(await lockTargets(context, relation, wanted, scope.rows), wanted);
        present.set(relation, found);
      }
      const missing = ids.find((id) => !found.get(id));
      if (missing !== undefined)
        errors[name] = `There is no ${target.label.toLowerCase()} with the id ${JSON.stringify(missing)}.`;
    }
    if (Object.keys(errors).length > 0) invalid.add(write, invalidInput(errors));
  }
  invalid.throwIfAny();
}
