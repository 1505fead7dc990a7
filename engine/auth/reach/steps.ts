// With grants or tenants, a write is judged by the records that it touches. `ReservedState` compares all that a caller
// must not change, which would here be most of the accounts. These steps stand next to the rows, so they see a hook's
// data and only real changes, and they run under the lock that the accounts' guard has taken.
import type { AccountsModel } from "../../model/accounts-model.js";
import type { Context } from "../../records/context.js";
import type { Group, Guard, WriteStep } from "../../records/write/steps/step.js";

export const limitsReach = ({ grants, users }: AccountsModel): boolean =>
  grants !== undefined || users.tenancy !== undefined;

export function reachSteps(accounts: AccountsModel, guard: Guard): WriteStep[] {
  if (!limitsReach(accounts)) return [];
  const check = async (context: Context, group: Group, isWritten: boolean): Promise<void> => {
    const { checkWrite } = await import("./check-write.js");
    for (const write of group) await checkWrite(context, accounts, write, isWritten);
  };
  return [
    {
      stage: "before",
      covers: (resource, action) => action !== "create" && guard.covers(resource, action),
      run: (context, group) => check(context, group, false),
    },
    {
      stage: "after",
      covers: (resource, action) => action !== "delete" && guard.covers(resource, action),
      run: (context, group) => check(context, group, true),
    },
  ];
}
