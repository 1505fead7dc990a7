import { compileUrlRules } from "./app/url-rules.js";
import { FEATURES } from "./features.js";
import { featuresWith } from "./http/feature.js";
import type { Runtime } from "./http/runtime.js";
import { Retention } from "./records/history/retention.js";
import type { Watchers } from "./records/history/watchers.js";
import { MemoryBudget } from "./records/limits/memory-budget.js";
import { Container } from "./records/services/container.js";
import type { WriteStep } from "./records/write/steps/step.js";
import type { Storage } from "./storage/storage.js";
import { zonedParts } from "./zone/zoned-parts.js";

export interface RuntimeParts extends Pick<
  Runtime,
  "app" | "db" | "settings" | "log" | "handOver" | "waker" | "catchMail" | "ownUrl"
> {
  readonly watchers?: Watchers;
  /** By default a share of the heap. */
  readonly memory?: MemoryBudget;
}

/** A pool of three or more keeps a connection back from transactions. Lambda serves one request at a time. */
function hasSpareConnection({ database, onLambda }: Runtime["settings"]): boolean {
  return "poolSize" in database ? database.poolSize > (onLambda ? 1 : 2) : database.driver !== "embedded";
}

/** Links in mail that reaches nobody need no PUBLIC_URL. */
function siteUrlOf({
  settings,
  catchMail,
  ownUrl = `http://127.0.0.1:${settings.port}`,
}: RuntimeParts): string | undefined {
  return settings.publicUrl ?? (settings.mail.transport === "mailbox" || catchMail ? ownUrl : undefined);
}

export function createRuntime(parts: RuntimeParts): Runtime {
  const { settings, log, watchers, memory = new MemoryBudget() } = parts;
  const zoned = zonedParts(parts.app, parts.db, settings.database.timeZone);
  const { app, db } = zoned ? { app: { ...parts.app, model: zoned.model }, db: zoned.db } : parts;
  const retention = new Retention(settings.historyRetentionDays);
  const writeSteps: WriteStep[] = zoned ? [zoned.step] : [];
  let storage: Promise<Storage> | undefined;
  const features = featuresWith(app, settings, FEATURES);
  const runtime: Runtime = {
    ...parts,
    app,
    db,
    ready: zoned?.ready,
    memory,
    features,
    engine: {
      model: app.model,
      db,
      log,
      writeSteps,
      watchers,
      retention,
      findZone: zoned?.findZone,
      hasSpareConnection: hasSpareConnection(settings),
      container: new Container(app.services),
      outbox: {
        enqueue: async (...given) => (await import("./jobs/enqueue.js")).enqueue(runtime, ...given),
        sendMail: async (...given) => (await import("./mail/send.js")).sendMail(runtime, ...given),
        actionRuns: async () => (await import("./actions/bulk/client.js")).actionRunsOf(runtime),
        siteUrl: siteUrlOf(parts),
      },
    },
    signIn: async (...given) => (await import("./auth/custom-sign-in.js")).customSignIn(...given),
    urlRulesFor: compileUrlRules(app.urlRules),
    storage: () =>
      (storage ??= import("./storage/open-storage.js").then((module) => module.openStorage(settings, log))),
  };
  writeSteps.push(...features.flatMap((feature) => feature.writeSteps?.(runtime) ?? []));
  return runtime;
}
