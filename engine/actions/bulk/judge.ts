import type { ActionModel } from "../../model/actions.js";
import type { ApiError } from "../../model/errors.js";
import type { Value } from "../../model/field-type.js";
import { planChecks, type ActionTarget } from "../../records/actions/record-checks.js";
import type { Context } from "../../records/context.js";
import { idAnd } from "../../records/plan/selection.js";
import { readByIds, readLocked, RecordsById } from "../../records/read-by-ids.js";
import type { StoredTarget } from "./choose.js";
import type { Outcome } from "./tally.js";

/** A record, and why the action would pass it over. */
export interface Verdict extends ActionTarget {
  readonly id: Value;
  readonly refusal?: ApiError;
}

/** Tests `access`, `when` and the versions in one read. Without `locks`, the action tests its records again. */
export async function judge(
  context: Context,
  action: ActionModel,
  targets: readonly StoredTarget[],
  locks = false,
): Promise<Verdict[]> {
  const { resource } = action;
  const asked = targets.map(([id, version]) => ({
    id: resource.key.fromText(id),
    versions: version === undefined ? undefined : [version],
  }));
  const { fields, refusalOf, ...checks } = planChecks(context, action, asked);
  const [selection, ids] = [{ ...idAnd(resource, fields), ...checks }, asked.map(({ id }) => id)];
  const reading =
    locks && !resource.view
      ? readLocked(context, selection, ids, context.db.dialect.lockForChange)
      : readByIds(context, selection, ids);
  const found = new RecordsById(await reading, ids);
  return asked.map((target) => ({ ...target, refusal: refusalOf(target, found.get(target.id)) }));
}

export const readyIn = (verdicts: readonly Verdict[]): Verdict[] => verdicts.filter(({ refusal }) => !refusal);

/** What the records come to if the action works on all that are ready, or else fails with `error`. */
export function outcomesOf(verdicts: readonly Verdict[], error?: ApiError): Outcome[] {
  return verdicts.map(({ id, refusal }) => {
    if (refusal) return { id, outcome: "skipped", error: refusal };
    return error ? { id, outcome: "failed", error } : { id, outcome: "done" };
  });
}
