// What other features may use of this one.
export { accountIdOf, hasForeignTextKey, readAccount } from "./accounts.js";
export { withChosenTenant } from "./session/chosen-tenant.js";
export { SESSION_COOKIE } from "./session/cookies.js";
export { createCall, findSession } from "./session/identity.js";
export { readSessions } from "./session/read-sessions.js";
export type { Session } from "./session/sessions.js";
export { randomToken, sha256 } from "./tokens.js";
