import { findAccount } from "../engine/auth/accounts.js";
import { authOf } from "../engine/auth/create-auth.js";
import { readKeptPassword } from "../engine/auth/kept-password.js";
import type { RunningServer } from "../engine/host/start-server.js";

/** Lines that say how to sign in. A password is printed only if Haricot made it up, and only while it works. */
export async function signInNotice({ runtime, admin }: RunningServer): Promise<string[]> {
  const { settings, app } = runtime;
  const auth = authOf(runtime);
  if (!auth) return [];
  const { username } = settings.admin;
  if (settings.database.driver !== "embedded") {
    if (!admin) return [];
    const password = admin.generatedPassword
      ? `${admin.generatedPassword}  (shown this once)`
      : "the value of ADMIN_PASSWORD";
    return [`Username  ${username}`, `Password  ${password}`];
  }

  const account = await findAccount(auth.engine, auth.accounts, username);
  if (!account) return [];
  const kept = await readKeptPassword(settings.dataDir);
  const works = async (password?: string): Promise<boolean> =>
    password !== undefined && auth.passwords.matches(password, account.passwordHash);
  const shown = (await works(kept))
    ? kept
    : (await works(settings.admin.password))
      ? "the value of ADMIN_PASSWORD"
      : undefined;
  const others: string[] = [];
  for (const name of app.sampleAccounts ?? []) {
    if (name !== username && (await findAccount(auth.engine, auth.accounts, name))) others.push(name);
  }
  return [
    `Username  ${username}${others.length > 0 ? `  (or ${others.join(", ")})` : ""}`,
    `Password  ${shown ?? "as it was last changed"}`,
  ];
}
