// Where the accounts' class requires a tenant, only an administrator and a person who signs up may be without one.
import type { AccountsModel } from "../../model/accounts-model.js";
import { invalidInput } from "../../model/message.js";
import type { Id } from "../../model/record-types.js";
import { ADMIN_ROLE } from "../../model/rules.js";
import type { Context, TransactionState } from "../../records/context.js";
import type { ReadyWrite } from "../../records/write/plan/plan.js";
import { tenantRequired } from "../../records/write/plan/tenant-input.js";
import { readAccount } from "../accounts.js";

const signUps = new WeakSet<TransactionState>();

/** A stranger cannot choose a tenant, so without `signUp.values` their account waits for an administrator to give it one. */
export function waiveTenant({ transaction }: Context): void {
  if (transaction) signUps.add(transaction);
}

/** It looks once the writes have ended, since an account gets its roles after its row. */
export function requireTenant(context: Context, accounts: AccountsModel, write: ReadyWrite): void {
  const { users, tenant, needsTenant } = accounts;
  const { resource, action, values, id } = write;
  if (!tenant || !needsTenant || resource !== users) return;
  if ((values.get(tenant) ?? null) !== null || (action === "update" && !values.has(tenant))) return;
  if (!context.transaction || signUps.has(context.transaction)) return;
  context.transaction.lateChecks.push(async () => {
    const user = (await readAccount(context, accounts, id as Id))?.user;
    if (user?.tenant === null && !user.roles.includes(ADMIN_ROLE))
      throw invalidInput({ [tenant.name]: tenantRequired(context.caller, users) });
  });
}
