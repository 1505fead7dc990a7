import type { Executor } from "../../../db/database.js";
import { ApiError } from "../../../model/errors.js";
import type { ResourceModel } from "../../../model/model.js";
import { type Doomed, isDoomed } from "./doomed.js";
import { type Referrer, referrersOf } from "./referrers.js";
import { anyReferring, referringIds } from "./referring.js";

/** It does not say which of the records that were to go is the cause. */
export class StillReferredTo extends ApiError {}

async function anyStays(db: Executor, doomed: Doomed, referrer: Referrer, targets: string[]): Promise<boolean> {
  const { source } = referrer;
  if (!doomed.has(source)) return anyReferring(db, referrer, targets);
  for await (const ids of referringIds(db, referrer, targets)) {
    if (ids.some((id) => !isDoomed(doomed, source, id))) return true;
  }
  return false;
}

/** Refuses the delete if a record that stays needs one that goes. */
export async function checkRefusals(db: Executor, doomed: Doomed, root: ResourceModel): Promise<void> {
  for (const [resource, { all }] of doomed) {
    for (const referrer of referrersOf(resource)) {
      if (referrer.onDelete !== "refuse" || !(await anyStays(db, doomed, referrer, [...all.keys()]))) continue;
      const [name, others] = [root.label.toLowerCase(), referrer.source.pluralLabel.toLowerCase()];
      const what = resource === root ? "it" : `its ${resource.pluralLabel.toLowerCase()}`;
      throw new StillReferredTo(
        "CONFLICT",
        `This ${name} cannot be deleted: ${others} still refer to ${what}. Change or delete those first.`,
      );
    }
  }
}
