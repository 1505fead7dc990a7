import type { App } from "../app.js";
import type { Settings } from "../config/settings.js";
import type { Log } from "../log.js";
import type { AccountsModel } from "../model/model.js";
import type { Engine } from "../records/context.js";
import type { CredentialCheck } from "../app/credential-check.js";
import { Passwords } from "./passwords.js";
import { Sessions } from "./sessions.js";
import { SignInQueue } from "./sign-in-queue.js";
import { createSweeper } from "./sweeper.js";

/** Present when the application has accounts. */
export interface Auth {
  readonly engine: Engine;
  readonly accounts: AccountsModel;
  readonly log: Log;
  readonly sessions: Sessions;
  readonly passwords: Passwords;
  readonly signIns: SignInQueue;
  readonly sweep: () => Promise<void>;
  readonly checkCredentials?: CredentialCheck;
}

export function createAuth(
  engine: Engine,
  { app, settings, log }: { readonly app: App; readonly settings: Settings; readonly log: Log },
): Auth | undefined {
  const { accounts } = app.model;
  if (!accounts) return undefined;
  return {
    engine,
    accounts,
    log,
    sessions: new Sessions(engine, accounts, settings.sessionCacheMs),
    passwords: new Passwords(engine.db, accounts, settings.security, log),
    signIns: new SignInQueue(),
    sweep: createSweeper(engine.db),
    checkCredentials: app.checkCredentials,
  };
}
