import type { AccountsModel } from "../model/accounts-model.js";
import type { Id } from "../model/record-types.js";
import type { Context } from "../records/context.js";
import { type Account, hasForeignTextKey, readAccount } from "./accounts.js";

/** What is left of an id without the differences that never tell two usernames apart. */
const folded = (id: Id): string => String(id).normalize("NFKC").trim().replace(/ +/g, " ").toLowerCase();

export const isSameName = (one: Id, other: Id): boolean => folded(one) === folded(other);

/**
 * The account that the application's code has named for a sign-in, perhaps by a name from elsewhere. MySQL's usual
 * collations find "admin" by "ádmin", who is someone else there.
 */
export async function namedAccount(
  context: Context,
  accounts: AccountsModel,
  id: Id | undefined,
): Promise<Account | undefined> {
  if (id === undefined) return undefined;
  const account = await readAccount(context, accounts, id);
  return account && hasForeignTextKey(accounts) && !isSameName(account.user.id, id) ? undefined : account;
}
