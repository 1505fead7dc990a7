import type { App } from "../../app.js";
import { readSettings } from "../../config/read-settings.js";
import type { Environment } from "../../config/settings.js";
import type { CurrentCutoff } from "../../db/cutoff.js";
import type { Database } from "../../db/database.js";
import { openDatabase } from "../../db/drivers/open-database.js";
import type { Runtime } from "../../http/runtime.js";
import { readGateway } from "../../live/gateway/gateway.js";
import { GatewayWatchers } from "../../live/gateway/gateway-watchers.js";
import type { Log } from "../../log.js";
import { createRuntime } from "../../runtime.js";
import { handOverIn } from "./hand-over.js";
import { LambdaWaker } from "./jobs/lambda-waker.js";

/** The application on one instance of a function, joined to the stack's other functions. */
export interface Instance {
  readonly runtime: Runtime;
  readonly waker: LambdaWaker;
  /** Passes on the writes so far to live updates. Never fails. */
  readonly flushChanges: () => Promise<void>;
  /** Before the instance is frozen: does that, and wakes the worker for the jobs. Never fails. */
  readonly flush: () => Promise<void>;
}

interface InstanceOptions {
  readonly cutoff: CurrentCutoff;
  readonly wrap?: (database: Database) => Database;
}

export async function openInstance(
  app: App,
  env: Environment,
  log: Log,
  { cutoff, wrap }: InstanceOptions,
): Promise<Instance> {
  const settings = readSettings(env);
  const database = await openDatabase(settings.database, log, cutoff);
  const db = wrap?.(database) ?? database;
  const gateway = readGateway(env);
  const watchers = gateway && new GatewayWatchers(gateway, env);
  const waker = new LambdaWaker(env, settings, log, db);
  const runtime = createRuntime({ app, db, settings, log, watchers, waker, handOver: handOverIn(env) });
  const flushChanges = async (): Promise<void> => watchers?.flush(db, log);
  const flush = async (): Promise<void> => {
    await Promise.all([flushChanges(), waker.flush()]);
  };
  return { runtime, waker, flushChanges, flush };
}
