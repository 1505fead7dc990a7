// What an operator does to accounts from the command line, with no administrator to ask.
import { ApiError, SetupError } from "../model/errors.js";
import type { Id } from "../model/record-types.js";
import { canonicalRole } from "../model/rules.js";
import { didYouMean, quote } from "../model/suggest.js";
import { systemContext } from "../records/context.js";
import { getRecord } from "../records/get.js";
import { createRecord, updateRecord } from "../records/write/run.js";
import { type Account, findAccount } from "./accounts.js";
import { idsOfRole, readRoles } from "./administrators.js";
import type { Auth } from "./create-auth.js";
import { forgiveFailures } from "./throttle.js";

interface AccountChange {
  readonly username: string;
  readonly password: string;
  /** Given to the account, beside those that it has. */
  readonly roles: readonly string[];
  readonly enable?: boolean;
}

async function roleIds(auth: Auth, names: readonly string[]): Promise<Id[]> {
  const stored = await readRoles(systemContext(auth), auth.accounts);
  const known = stored.map(({ name }) => canonicalRole(name));
  return names.map((name) => {
    const [id] = idsOfRole(stored, name);
    if (id !== undefined) return id;
    const hint = didYouMean(canonicalRole(name), known) || ` Choose from ${known.join(", ")}.`;
    throw new SetupError(`There is no role ${quote(name)}.${hint}`);
  });
}

async function saved(auth: Auth, username: string, write: Promise<unknown>): Promise<Account> {
  try {
    await write;
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    const reasons = Object.entries(error.details.errors ?? {}).map(([field, message]) => `${field}: ${message}`);
    throw new SetupError(`Nothing was changed. ${reasons.join(" ") || error.message}`);
  }
  const account = await existing(auth, username);
  await forgiveFailures(auth.engine.db, account.user.username);
  return account;
}

async function existing({ engine, accounts }: Auth, username: string): Promise<Account> {
  const account = await findAccount(engine, accounts, username);
  if (!account) throw new SetupError(`There is no account ${quote(username)}. Make one with haricot user add.`);
  return account;
}

export async function addAccount(auth: Auth, { username, password, roles }: AccountChange): Promise<Account> {
  const { engine, accounts } = auth;
  if (await findAccount(engine, accounts, username)) {
    throw new SetupError(`There is an account ${quote(username)} already. Change it with haricot user passwd.`);
  }
  const data = {
    [accounts.username.name]: username,
    [accounts.password.name]: password,
    [accounts.roles.idsName]: [...new Set(await roleIds(auth, roles))],
    ...(accounts.enabled && { [accounts.enabled.name]: true }),
  };
  return saved(auth, username, createRecord(systemContext(auth), accounts.users, data));
}

/** Also ends the account's sessions and API tokens, and forgets its failed sign-ins. */
export async function resetAccount(auth: Auth, { username, password, roles, enable }: AccountChange): Promise<Account> {
  const { users, enabled, roles: relation, password: passwordField } = auth.accounts;
  const { user } = await existing(auth, username);
  const context = systemContext(auth);
  const added = await roleIds(auth, roles);
  const held = (await getRecord(context, users, user.id))?.[relation.idsName] as Id[];
  const data = {
    [passwordField.name]: password,
    ...(added.length > 0 && { [relation.idsName]: [...new Set([...held, ...added])] }),
    ...(enable && enabled && { [enabled.name]: true }),
  };
  return saved(auth, username, updateRecord(context, users, user.id, data));
}
