// What follows from a write to an account's password or address. It compares the account before and after, since a hook
// can change either.
import { Call } from "../../http/call.js";
import type { Runtime } from "../../http/runtime.js";
import { apiError, msg } from "../../model/message.js";
import type { Id } from "../../model/record-types.js";
import type { Context, Write } from "../../records/context.js";
import { seesAllTenants } from "../../records/plan/tenant-rows.js";
import { type Account, readAccount } from "../accounts.js";
import { type Auth, requireAuth } from "../create-auth.js";
import { hasPassword } from "../password/no-password.js";
import { isRecent, RECENT_MINUTES } from "../session/confirm-identity.js";
import { identityOf } from "../session/identity.js";
import { addressDigest, addressOf, emailFieldOf, markUnverified } from "./addresses.js";
import { RESET_LINKS, VERIFY_LINKS } from "./links.js";
import { notify } from "./notices.js";

type Watched = Account & { readonly address?: string };

function mayMatter(auth: Auth, { resource, values }: Write): boolean {
  const { password, enabled, enabledFilter, archive } = auth.accounts;
  const isWritten = [password, emailFieldOf(auth), enabled, archive?.field].some((field) => field && values.has(field));
  return isWritten || enabledFilter !== undefined || resource.hooks.beforeWrite !== undefined;
}

async function read(context: Context, auth: Auth, id: Id): Promise<Watched | undefined> {
  const account = await readAccount(context, auth.accounts, id);
  return account && { ...account, address: await addressOf(context, auth, id) };
}

/** Whoever has the address can reset the password, so a stolen session or token must not be enough to change it. */
function requireRecentSignIn({ caller, request }: Context, auth: Auth): void {
  if ("apiToken" in caller)
    throw apiError(
      "FORBIDDEN",
      msg`token.cannotChangeAddress: An API token cannot change your address. Sign in for that.`,
    );
  const session = request instanceof Call ? identityOf(request).session : undefined;
  if (session && isRecent(session)) return;
  const message = msg`address.signInAnew: Changing your own address needs a sign-in from the last ${{ minutes: RECENT_MINUTES }} minutes. Sign in again first.`;
  throw apiError("FORBIDDEN", message, { errors: { [emailFieldOf(auth).name]: message } });
}

async function follow(runtime: Runtime, context: Context, before: Watched, after: Watched): Promise<void> {
  const [auth, { caller, db }, { id }] = [requireAuth(runtime), context, after.user];
  const hasNewAddress = addressDigest(before.address ?? "") !== addressDigest(after.address ?? "");
  const hasNewPassword = before.passwordHash !== after.passwordHash;
  if (hasNewAddress && !caller.system && id === caller.user?.id) requireRecentSignIn(context, auth);
  // They would work again if the change were undone.
  if (hasNewAddress || hasNewPassword || !after.enabled)
    for (const links of [RESET_LINKS, VERIFY_LINKS]) await links.revokeAllOf(db, id);
  if (hasNewAddress) await markUnverified(context, auth, id, after.address ?? "");
  if (before.address === undefined || !(before.enabled || after.enabled)) return;
  if (hasNewAddress)
    await notify(context, runtime, before, { kind: "addressChanged", newEmail: after.address ?? null }, before.address);
  if (hasNewPassword && hasPassword(after))
    await notify(context, runtime, before, { kind: "passwordChanged" }, before.address);
}

/** Runs inside the accounts' guard, whose lock keeps other writes out from between its two reads. */
export async function watchUpdate<T>(
  runtime: Runtime,
  context: Context,
  write: Write,
  run: () => Promise<T>,
): Promise<T> {
  const auth = requireAuth(runtime);
  const before = mayMatter(auth, write) ? await read(context, auth, write.id as Id) : undefined;
  const result = await run();
  const after = before && (await read(context, auth, before.user.id));
  if (before && after) await follow(runtime, context, before, after);
  return result;
}

/** `accounts.emailVerified` does not vouch for an address that just anyone has typed in, and may be a victim's. */
export async function watchCreates(runtime: Runtime, context: Context, ids: readonly Id[]): Promise<void> {
  const { caller } = context;
  if (caller.system || seesAllTenants(caller)) return;
  const auth = requireAuth(runtime);
  for (const id of ids) await markUnverified(context, auth, id, (await addressOf(context, auth, id)) ?? "");
}
