// How far a caller's writes to accounts and roles may reach.
import { raw, sql } from "../../db/sql.js";
import type { AccountsModel } from "../../model/accounts-model.js";
import type { Id } from "../../model/record-types.js";
import type { SignedInUser } from "../../model/rules.js";
import type { Caller, Context, TransactionState } from "../../records/context.js";
import { seesAllTenants } from "../../records/plan/tenant-rows.js";
import { AccountQuery } from "../accounts.js";

const looked = new WeakMap<TransactionState, Map<Id, SignedInUser | undefined>>();

/** Once in a transaction, so that one who steps down in a batch may finish it. */
async function storedUser(context: Context, accounts: AccountsModel, id: Id): Promise<SignedInUser | undefined> {
  const { db, engine, transaction } = context;
  if (!transaction) throw new Error("A write to accounts is judged inside a transaction.");
  const known = looked.get(transaction) ?? new Map<Id, SignedInUser | undefined>();
  looked.set(transaction, known);
  if (!known.has(id)) {
    const query = new AccountQuery(db, engine.model, accounts);
    const isOwn = query.builder.hasId(query.alias, accounts.users, id);
    const [found] = await query.run(sql`where ${isOwn} ${raw(db.dialect.lockForLatest)}`);
    known.set(id, found?.account.enabled ? found.account.user : undefined);
  }
  return known.get(id);
}

/**
 * The caller as their account is now, or undefined where nothing limits them. A session may be seconds old, in which time
 * one who has been demoted or moved could make an account that gives it all back. Call it with the roles locked.
 */
export async function limitedCaller(
  context: Context,
  accounts: AccountsModel,
  { system, user }: Caller,
): Promise<Caller | undefined> {
  if (system) return undefined;
  if (!user) return {};
  const stored = await storedUser(context, accounts, user.id);
  const roles = user.roles.filter((role) => stored?.roles.includes(role));
  const caller = { user: { ...user, roles, tenant: stored?.tenant } };
  return seesAllTenants(caller) ? undefined : caller;
}
