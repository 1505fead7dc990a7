// What an operator does to accounts from the command line, with no administrator to ask.
import { sql } from "../../db/sql.js";
import { ApiError, SetupError } from "../../model/errors.js";
import { TextValue } from "../../model/field-type.js";
import { canonicalRole } from "../../model/rules.js";
import { quote } from "../../model/suggest.js";
import { type Context, type RecordData, systemContext } from "../../records/context.js";
import { getRecord } from "../../records/get.js";
import { inTransaction } from "../../records/transaction.js";
import { createRecord, updateRecord } from "../../records/write/run.js";
import { type Account, AccountQuery, findAccount } from "../accounts.js";
import type { Auth } from "../create-auth.js";
import { exemptPassword } from "../password/passwords-off.js";
import { forgiveFailures } from "../password/throttle.js";
import { enablingData } from "./account-data.js";
import { reasonsOf } from "./first-accounts.js";
import { givenRoles } from "./given-roles.js";

export interface AccountChange {
  readonly username: string;
  readonly password?: string;
  /** Given to the account, beside those that it has. */
  readonly roles: readonly string[];
  readonly enable?: boolean;
  /** Further fields, as text. */
  readonly values?: Readonly<Record<string, string>>;
}

function ownData({ accounts }: Auth, { password, enable, values = {} }: AccountChange): RecordData {
  const { archive } = accounts;
  return {
    ...(enable && enablingData(accounts)),
    ...(enable && archive && { [archive.field.name]: archive.active }),
    ...Object.fromEntries(Object.entries(values).map(([name, text]) => [name, new TextValue(text)])),
    [accounts.password.name]: password,
  };
}

async function save(
  auth: Auth,
  change: AccountChange,
  write: (context: Context) => Promise<unknown>,
): Promise<Account> {
  try {
    await inTransaction(systemContext(auth), write);
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    const { users, username: name, password } = auth.accounts;
    const isOther = (field: string): boolean =>
      users.members.has(field) && field !== name.name && field !== password.name;
    const hint = Object.keys(error.details.errors ?? {}).some(isOther) ? " Give a field with --set FIELD=VALUE." : "";
    throw new SetupError(`Nothing was changed. ${reasonsOf(error)}${hint}`);
  }
  const account = await existing(auth, change.username);
  await forgiveFailures(auth.engine.db, account.user.username);
  if (change.password !== undefined) await exemptPassword(auth.engine.db, auth, account.user.id);
  return account;
}

async function existing({ engine, accounts }: Auth, username: string): Promise<Account> {
  const account = await findAccount(engine, accounts, username);
  if (!account) throw new SetupError(`There is no account ${quote(username)}. Make one with haricot user add.`);
  return account;
}

export async function addAccount(auth: Auth, change: AccountChange): Promise<Account> {
  const { engine, accounts } = auth;
  const { username, roles } = change;
  if (await findAccount(engine, accounts, username)) {
    throw new SetupError(`There is an account ${quote(username)} already. Change it with haricot user passwd.`);
  }
  const data = { ...ownData(auth, { ...change, enable: true }), [accounts.username.name]: username };
  return save(auth, change, async (context) =>
    createRecord(context, accounts.users, { ...data, ...(await givenRoles(context, auth, roles)) }),
  );
}

/** Also forgets the account's failed sign-ins. A new password ends its sessions and API tokens. */
export async function resetAccount(auth: Auth, change: AccountChange): Promise<Account> {
  const { engine, accounts } = auth;
  const { users } = accounts;
  const { id } = (await existing(auth, change.username)).user;
  return save(auth, change, async (context) => {
    const query = new AccountQuery(context.db, engine.model, accounts);
    const [found] = await query.run(sql`where ${query.builder.hasId(query.alias, users, id)}`);
    const held = new Set(found?.names.map(canonicalRole));
    const lacking = change.roles.filter((role) => !held.has(canonicalRole(role)));
    const roles = await givenRoles(context, auth, lacking, (await getRecord(context, users, id)) ?? {});
    await updateRecord(context, users, id, { ...ownData(auth, change), ...roles });
  });
}
