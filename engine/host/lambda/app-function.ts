// A function of the application's own, with the database and a context.
import type { App } from "../../app.js";
import { unlessStopped } from "../../db/cutoff.js";
import { systemContext } from "../../records/context.js";
import { RequestLimits } from "../../records/limits/request-limits.js";
import type { RequestContext } from "../../records/services/request-context.js";
import { functionLog as log } from "./function-log.js";
import { type Instance, openInstance } from "./instance.js";
import { type Invocation, Invocations, type LambdaContext, LONGEST_INVOCATION_MS } from "./invocations.js";

/** Its `records` acts as the system, and there is no `user`. */
export interface FunctionContext extends RequestContext {
  /** Aborted shortly before the function's time limit. The database refuses the handler from then on. */
  readonly signal: AbortSignal;
  readonly lambda: LambdaContext;
}

export interface AppFunction<Event, Result> {
  (event: Event, context?: LambdaContext): Promise<Result>;
  /** @internal Closes the database, for a test. Lambda itself never calls it. */
  close(): Promise<void>;
}

/**
 * Gives a function of your own the database. Packaging sees the call, and adds the variables, role and network.
 *
 * @example export const handler = appFunction(app, async (event, { records }) => records.list(Item));
 */
export function appFunction<Event = unknown, Result = unknown>(
  app: App,
  handle: (event: Event, context: FunctionContext) => Result | Promise<Result>,
): AppFunction<Event, Result> {
  if (typeof handle !== "function")
    throw new TypeError("appFunction takes the application and a handler: appFunction(app, (event, context) => …).");
  const invocations = new Invocations(log);
  let opened: Promise<Instance> | undefined;

  async function run(event: Event, lambda: LambdaContext, invocation?: Invocation): Promise<Result> {
    opened ??= openInstance(app, { ...process.env }, log, { cutoff: invocations.current });
    opened.catch(() => (opened = undefined));
    const { runtime, flush } = await opened;
    const limits = new RequestLimits(runtime.db, runtime.memory, LONGEST_INVOCATION_MS, invocation?.workEndsAt);
    const aborter = new AbortController();
    const work = async (): Promise<Result> => {
      limits.allowLongWork(LONGEST_INVOCATION_MS);
      await runtime.ready?.();
      const context = runtime.engine.container.outsideRequest({ ...systemContext(runtime), db: limits.db, limits });
      return handle(event, Object.assign(context, { signal: aborter.signal, lambda }));
    };
    try {
      return await limits.run(() => limits.deadline.race(work()));
    } catch (error) {
      if (!limits.deadline.hasPassed) throw error;
      aborter.abort(new Error("The function was stopped just before its time limit.", { cause: error }));
      invocation?.stopWorkNow();
      throw aborter.signal.reason;
    } finally {
      limits.end();
      // What was committed before a failure stands too.
      await invocation?.drain();
      await unlessStopped(invocation?.stopAll, flush).catch(() => undefined);
    }
  }

  async function close(): Promise<void> {
    await (await opened)?.runtime.db.close();
    opened = undefined;
  }

  const handler = (event: Event, lambda: LambdaContext = {}): Promise<Result> =>
    invocations.run(lambda.getRemainingTimeInMillis?.(), (invocation) => run(event, lambda, invocation));
  return Object.assign(handler, { close });
}
