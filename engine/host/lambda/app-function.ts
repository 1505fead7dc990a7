// A function of the application's own, with the database and a context.
import type { App } from "../../app.js";
import { unlessStopped } from "../../db/cutoff.js";
import { RequestLog } from "../../http/request-log.js";
import { forwardingLog } from "../../log.js";
import { traceInvocation } from "../../monitoring/trace-work.js";
import { systemContext } from "../../records/context.js";
import { RequestLimits } from "../../records/limits/request-limits.js";
import type { RequestContext } from "../../records/services/request-context.js";
import { functionLog } from "./function-log.js";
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
  let current: RequestLog | undefined;
  const anyLog = forwardingLog(() => current ?? functionLog);
  const invocations = new Invocations(anyLog);
  let opened: Promise<Instance> | undefined;

  async function run(event: Event, lambda: LambdaContext, log: RequestLog, invocation?: Invocation): Promise<Result> {
    opened ??= openInstance(app, { ...process.env }, anyLog, { cutoff: invocations.current });
    opened.catch(() => (opened = undefined));
    const { runtime, flush } = await opened;
    const limits = new RequestLimits(runtime.db, runtime.memory, LONGEST_INVOCATION_MS, invocation?.workEndsAt);
    const aborter = new AbortController();
    const work = async (): Promise<Result> => {
      limits.allowLongWork(LONGEST_INVOCATION_MS);
      await runtime.ready?.();
      const context = runtime.engine.container.outsideRequest({
        ...systemContext(runtime),
        db: limits.db,
        limits,
        log,
      });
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

  function handler(event: Event, lambda: LambdaContext = {}): Promise<Result> {
    const name = process.env.AWS_LAMBDA_FUNCTION_NAME ?? "function";
    const log = new RequestLog({ app, log: functionLog }, { method: "INVOKE", path: name }, lambda.awsRequestId);
    current = log;
    // Lambda itself logs what a function throws.
    const reporting = (error: unknown): Promise<never> => (log.report(error), Promise.reject(error));
    return invocations.run(lambda.getRemainingTimeInMillis?.(), (invocation) =>
      traceInvocation(name, log, () => run(event, lambda, log, invocation).catch(reporting)),
    );
  }
  return Object.assign(handler, { close });
}
