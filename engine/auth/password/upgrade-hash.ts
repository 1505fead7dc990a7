import { DatabaseError } from "../../db/database-error.js";
import type { Executor } from "../../db/database.js";
import { join, raw, sql } from "../../db/sql.js";
import type { AccountsModel } from "../../model/accounts-model.js";
import { SqlBuilder } from "../../records/sql/builder.js";
import { raiseVersion } from "../../records/write/rows/lock-version.js";
import { type Account, findAccount } from "../accounts.js";
import { HashQueueFull } from "../hashes/hash-queue.js";
import { carryOver, ownerOf } from "../session/session-table.js";
import type { Visit } from "../session/visit.js";

/** Outside the pipeline: the record does not change, and an old password need not meet today's rules. */
async function replaceHash(db: Executor, accounts: AccountsModel, old: Account, upgraded: Account): Promise<boolean> {
  const builder = new SqlBuilder(db.dialect);
  const column = raw(db.dialect.quote(accounts.password.column));
  const changes = join([sql`${column} = ${upgraded.passwordHash}`, ...raiseVersion(db.dialect, accounts.users)]);
  const update = sql`update ${builder.table(accounts.users)} set ${changes}
        where ${builder.id(accounts.users).is(old.user.id)} and ${column} = ${old.passwordHash}`;
  const { affected } = await db.execute(update);
  if (affected > 0) await carryOver(db, ownerOf(old), ownerOf(upgraded));
  return affected > 0;
}

/** Rehashes a password that has just matched in Haricot's own form. Undefined if it has been changed meanwhile. */
export async function upgradeHash(
  { auth, call }: Visit,
  account: Account,
  password: string,
): Promise<Account | undefined> {
  const { engine, accounts, passwords, sessions } = auth;
  if (!(await passwords.shouldUpgrade(account.passwordHash))) return account;
  try {
    const upgraded = { ...account, passwordHash: await passwords.hash(password, engine.db) };
    if (await engine.db.transaction((db) => replaceHash(db, accounts, account, upgraded), { brief: true })) {
      sessions.forget(account.user.id);
      return upgraded;
    }
  } catch (error) {
    // The next sign-in will do it.
    if (error instanceof HashQueueFull) return account;
    if (!(error instanceof DatabaseError)) throw error;
    // The database's own words could quote the hash.
    call.log.warn("A password hash could not be upgraded, and stays as it is.", {
      user: account.user.id,
      cause: error.kind,
    });
    return account;
  }
  // Another sign-in has upgraded it meanwhile, or the password has been changed.
  const current = await findAccount(engine, accounts, account.user.username);
  return current?.enabled && (await passwords.matches(password, current.passwordHash)) ? current : undefined;
}
