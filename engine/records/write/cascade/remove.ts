// Deletes the rows in an order that foreign keys allow.
import type { Executor } from "../../../db/database.js";
import type { BelongsToRelation, ResourceModel } from "../../../model/model.js";
import { SqlBuilder } from "../../sql/builder.js";
import { type Doomed, isDoomed } from "./doomed.js";
import { referrersOf } from "./referrers.js";
import { referringIds } from "./referring.js";
import { deleteWhere, rowsWith, updateWhere } from "./rows.js";

/** Those that refer to others come before them. */
function deletionOrder(doomed: Doomed): ResourceModel[] {
  const [seen, order] = [new Set<ResourceModel>(), [] as ResourceModel[]];
  const visit = (resource: ResourceModel): void => {
    if (seen.has(resource) || !doomed.has(resource)) return;
    seen.add(resource);
    for (const { kind, source } of referrersOf(resource)) if (kind === "belongsTo") visit(source);
    order.push(resource);
  };
  for (const resource of doomed.keys()) visit(resource);
  return order;
}

/** Empties the optional keys by which records that go later, or at the same time, still point to a wave. */
async function untie(db: Executor, doomed: Doomed, referrer: BelongsToRelation, wave: string[]): Promise<void> {
  const { source, field } = referrer;
  for await (const ids of referringIds(db, referrer, wave)) {
    const going = ids.filter((id) => isDoomed(doomed, source, id));
    await updateWhere(db, source, [[field, null]], rowsWith(new SqlBuilder(db.dialect).id(source), going));
  }
}

export async function removeDoomed(db: Executor, doomed: Doomed): Promise<void> {
  const order = deletionOrder(doomed);
  for (const [position, resource] of order.entries()) {
    // No order suits a circle. Within one table, MySQL checks keys row by row, and cascades 15 deep at most.
    const circular = referrersOf(resource)
      .filter((referrer) => referrer.kind === "belongsTo")
      .filter(
        ({ source, field, onDelete }) => order.includes(source, position) && !field.required && onDelete !== "clear",
      );
    for (const wave of doomed.get(resource)?.waves.toReversed() ?? []) {
      for (const referrer of circular) await untie(db, doomed, referrer, wave);
      await deleteWhere(db, resource.table, rowsWith(new SqlBuilder(db.dialect).id(resource), wave));
    }
  }
}
