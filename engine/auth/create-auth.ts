import type { AccountMailOptions } from "../app/account-mail.js";
import type { CredentialCheck } from "../app/credential-check.js";
import type { Runtime } from "../http/runtime.js";
import type { Log } from "../log.js";
import type { AccountsModel } from "../model/accounts-model.js";
import type { Engine } from "../records/context.js";
import { Passwords } from "./password/passwords.js";
import { SignInQueue } from "./password/sign-in-queue.js";
import { Sessions } from "./session/sessions.js";
import { createSweeper } from "./sweeper.js";

/** Present when the application has accounts. */
export interface Auth {
  readonly engine: Engine;
  readonly accounts: AccountsModel;
  readonly log: Log;
  readonly sessions: Sessions;
  readonly passwords: Passwords;
  readonly passwordsOff: boolean;
  readonly emailVerified?: AccountMailOptions["emailVerified"];
  readonly signIns: SignInQueue;
  readonly sweep: () => Promise<void>;
  readonly checkCredentials?: CredentialCheck;
}

function createAuth({ engine, app, settings, log }: Runtime): Auth | undefined {
  const { accounts } = app.model;
  if (!accounts) return undefined;
  return {
    engine,
    accounts,
    log,
    sessions: new Sessions(engine, accounts, settings.sessionCacheMs),
    passwords: new Passwords(engine.db, accounts, settings.security, log),
    passwordsOff: app.accounts?.passwords === false,
    emailVerified: app.accounts?.emailVerified,
    signIns: new SignInQueue(),
    sweep: createSweeper(engine.db, accounts),
    checkCredentials: app.checkCredentials,
  };
}

const made = new WeakMap<Engine, Auth | undefined>();

/** Made once, since it holds the process's caches and queues. */
export function authOf(runtime: Runtime): Auth | undefined {
  if (!made.has(runtime.engine)) made.set(runtime.engine, createAuth(runtime));
  return made.get(runtime.engine);
}

/** For the features that are on only where there are accounts. */
export function requireAuth(runtime: Runtime): Auth {
  const auth = authOf(runtime);
  if (!auth) throw new Error("This needs accounts. Declare accounts in defineApp.");
  return auth;
}
