import type { App } from "./app.js";
import { accountGuard } from "./auth/account-guard.js";
import { type Auth, createAuth } from "./auth/create-auth.js";
import { hashSecrets } from "./auth/hash-secrets.js";
import type { Settings } from "./config/settings.js";
import type { Database } from "./db/database.js";
import { FEATURES } from "./features.js";
import type { Storage } from "./files/storage/storage.js";
import { UPLOAD_STEPS } from "./files/write-steps.js";
import type { HttpRuntime } from "./http/call.js";
import { compileUrlRules } from "./http/url-rules.js";
import type { Log } from "./log.js";
import { type Context, type Engine, SYSTEM } from "./records/context.js";
import { Retention } from "./records/history/retention.js";
import type { Watchers } from "./records/history/watchers.js";
import { MemoryBudget } from "./records/limits/memory-budget.js";
import { preferenceGuard } from "./records/preferences.js";
import type { WriteStep } from "./records/write/steps/step.js";
import { Container } from "./services/container.js";

export interface RuntimeParts {
  readonly app: App;
  readonly db: Database;
  readonly settings: Settings;
  readonly log: Log;
  readonly watchers?: Watchers;
  /** By default a share of the heap. */
  readonly memory?: MemoryBudget;
  readonly handOver?: HttpRuntime["handOver"];
}

/** An application joined to its database. Made once per process. */
export interface Runtime extends Omit<RuntimeParts, "memory">, HttpRuntime {
  readonly auth?: Auth;
}

export function createRuntime(parts: RuntimeParts): Runtime {
  const writeSteps: WriteStep[] = [];
  const container = new Container(parts.app.services);
  let storage: Promise<Storage> | undefined;
  const engine: Engine = {
    model: parts.app.model,
    db: parts.db,
    log: parts.log,
    writeSteps,
    watchers: parts.watchers,
    retention: new Retention(parts.settings.historyRetentionDays),
    storage: () =>
      (storage ??= import("./files/storage/open-storage.js").then(({ openStorage }) =>
        openStorage(parts.settings, parts.log),
      )),
    outsideRequest: (context) => container.outsideRequest(context),
  };
  const auth = createAuth(engine, parts);
  writeSteps.push(hashSecrets(auth), ...UPLOAD_STEPS);
  if (auth) writeSteps.push(accountGuard(auth), preferenceGuard(auth.accounts));
  const { app, memory = new MemoryBudget() } = parts;
  return { ...parts, features: FEATURES, engine, auth, container, memory, urlRulesFor: compileUrlRules(app.urlRules) };
}

export function systemContext({ engine }: Runtime): Context {
  return { engine, db: engine.db, caller: SYSTEM };
}
