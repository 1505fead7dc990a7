import { DatabaseError } from "../db/database-error.js";
import { raw, sql } from "../db/sql.js";
import { SqlBuilder } from "../records/sql/builder.js";
import { type Account, findAccount } from "./accounts.js";
import type { Auth } from "./create-auth.js";
import { HashQueueFull } from "./hashes/hash-queue.js";
import { carryOver, ownerOf } from "./session-table.js";

/** Outside the pipeline: the record does not change, and an old password need not meet today's rules. */
function replaceHash(
  { engine, accounts: { users, password } }: Auth,
  old: Account,
  upgraded: Account,
): Promise<boolean> {
  return engine.db.transaction(
    async (db) => {
      const builder = new SqlBuilder(db.dialect);
      const column = raw(db.dialect.quote(password.column));
      const { affected } = await db.execute(
        sql`update ${builder.table(users)} set ${column} = ${upgraded.passwordHash}
        where ${builder.id(users).is(old.user.id)} and ${column} = ${old.passwordHash}`,
      );
      if (affected > 0) await carryOver(db, ownerOf(old), ownerOf(upgraded));
      return affected > 0;
    },
    { brief: true },
  );
}

/** Rehashes a password that has just matched in Haricot's own form. Undefined if it has been changed meanwhile. */
export async function upgradeHash(auth: Auth, account: Account, password: string): Promise<Account | undefined> {
  const { engine, accounts, passwords, sessions, log } = auth;
  if (!(await passwords.shouldUpgrade(account.passwordHash))) return account;
  try {
    const upgraded = { ...account, passwordHash: await passwords.hash(password, engine.db) };
    if (await replaceHash(auth, account, upgraded)) {
      sessions.forget(account.user.id);
      return upgraded;
    }
  } catch (error) {
    // The next sign-in will do it.
    if (error instanceof HashQueueFull) return account;
    if (!(error instanceof DatabaseError)) throw error;
    // The database's own words could quote the hash.
    log.warn("A password hash could not be upgraded, and stays as it is.", {
      user: account.user.id,
      cause: error.kind,
    });
    return account;
  }
  // Another sign-in has upgraded it meanwhile, or the password has been changed.
  const current = await findAccount(engine, accounts, account.user.username);
  return current?.enabled && (await passwords.matches(password, current.passwordHash)) ? current : undefined;
}
