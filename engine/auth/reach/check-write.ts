// Hands each part of a write to the judge: its record as it stands and as it is left, its links, and what a delete reaches.
import type { AccountsModel } from "../../model/accounts-model.js";
import type { Value } from "../../model/field-type.js";
import { msg, pluralOf } from "../../model/message.js";
import type { ResourceModel } from "../../model/model.js";
import { placesOf } from "../../model/role-places.js";
import type { Context } from "../../records/context.js";
import { accessDenied } from "../../records/plan/access.js";
import { collectDoomed, isDoomed } from "../../records/write/cascade/doomed.js";
import { referrersOf } from "../../records/write/cascade/referrers.js";
import { Held } from "../../records/write/changes/held.js";
import type { ReadyWrite } from "../../records/write/plan/plan.js";
import { isSecondWay } from "../guard/account-tables.js";
import { limitedCaller } from "./authority.js";
import { Judge, type Touch } from "./judge.js";
import { requireTenant } from "./require-tenant.js";

function touchOf({ resource, action, id, values, links, unlinks }: ReadyWrite): Touch {
  const changed = [...links].map(([relation, ids]) => [relation, [...ids, ...(unlinks?.get(relation) ?? [])]] as const);
  return {
    resource,
    rows: { ids: [resource.key.toText(id as Value)] },
    fields: action === "update" ? [...values.keys()] : undefined,
    links: new Map(changed),
  };
}

/** The records that a delete takes along, and those whose keys it clears. The delete will want the same locks. */
async function reachOfDelete(context: Context, accounts: AccountsModel, write: ReadyWrite): Promise<Touch[]> {
  const { users } = accounts;
  const held = new Held(context);
  const doomed = await collectDoomed(context, write.resource, touchOf(write).rows.ids, held);
  held.release();
  const { user } = write.causedBy ?? context.caller;
  const endsCaller = user !== undefined && isDoomed(doomed, users, users.key.toText(user.id));
  return [...doomed].flatMap(([resource, { all }]): Touch[] => {
    const ids = [...all.keys()];
    const cleared = referrersOf(resource).flatMap((through) =>
      through.kind === "belongsTo" && through.onDelete === "clear"
        ? { resource: through.source, rows: { ids, through }, fields: [through.field], endsCaller }
        : [],
    );
    return [{ resource, rows: { ids }, endsCaller }, ...cleared];
  });
}

export async function checkWrite(
  context: Context,
  accounts: AccountsModel,
  write: ReadyWrite,
  isWritten: boolean,
): Promise<void> {
  if (write.action === "update" && write.values.size + write.links.size === 0) return;
  if (isWritten) requireTenant(context, accounts, write);
  const caller = await limitedCaller(context, accounts, write.causedBy ?? context.caller);
  if (!caller) return;
  const judge = new Judge(context, accounts, caller);
  const touches =
    write.action === "delete" ? await reachOfDelete(context, accounts, write) : [{ ...touchOf(write), isWritten }];
  const isOnTheWay = (resource: ResourceModel): boolean => placesOf(accounts, resource).length > 0;
  for (const touch of touches) {
    if (isOnTheWay(touch.resource)) await judge.check(touch);
    else if (isSecondWay(accounts, touch.resource))
      throw accessDenied(
        caller,
        msg`action.writeAccountTables: write ${{ labels: pluralOf(touch.resource) }}, which are kept in the accounts' tables`,
      );
  }
}
