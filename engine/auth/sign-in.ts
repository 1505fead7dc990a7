import type { Call } from "../http/call.js";
import { isOpenToAll } from "../http/cors.js";
import { isForeign } from "../http/cross-site.js";
import { ApiError } from "../model/errors.js";
import { hasOtherCookie, SESSION_COOKIE, setCookie } from "./cookies.js";
import { authOf } from "./create-auth.js";
import { identityOf } from "./identity.js";
import { inSignInQueue } from "./password-attempt.js";
import { type Credentials, provePassword } from "./prove-password.js";
import { type SignedIn, startSession } from "./start-session.js";

export async function signIn(call: Call, credentials: Credentials): Promise<SignedIn> {
  const [auth, { settings }] = [authOf(call.runtime), call.runtime];
  if (!auth) throw new ApiError("NOT_FOUND", "This application has no accounts. Declare accounts in defineApp.");
  const origins = settings.security.corsOrigins;
  if (isForeign(origins, call.request) && !isOpenToAll(origins)) {
    throw new ApiError("FORBIDDEN", "Another site's page may not sign in here, unless CORS_ORIGINS lists it.");
  }
  return inSignInQueue(call, auth, async (visit) =>
    startSession(visit, await provePassword(visit, credentials), credentials.remember),
  );
}

export async function signOut(call: Call): Promise<void> {
  const identity = identityOf(call);
  if (identity.session) await authOf(call.runtime)?.sessions.end(call.limits.db, identity.session);
  identity.session = undefined;
  if (!hasOtherCookie(call.request)) setCookie(call, SESSION_COOKIE, "", 0);
}
