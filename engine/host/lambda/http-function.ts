import type { App } from "../../app.js";
import type { Settings } from "../../config/settings.js";
import { unlessStopped } from "../../db/cutoff.js";
import type { GraphqlApi } from "../../graphql/graphql-api.js";
import type { HttpResponse, LoggedRequest, RequestHandler } from "../../http/messages.js";
import { problem } from "../../http/problem.js";
import { REQUEST_ID_HEADER, RequestLog } from "../../http/request-log.js";
import { forwardingLog } from "../../log.js";
import { apiError, msg } from "../../model/message.js";
import { toApiError } from "../../records/to-api-error.js";
import { createHandler } from "../handler.js";
import { isNeverRefused } from "../load-shedder.js";
import { linesTo, requestLogger } from "../request-lines.js";
import { countStatements } from "./count-statements.js";
import { asViewerSent, EDGE_SECRET_VARIABLE } from "./edge.js";
import { type HttpEvent, type HttpResult, toRequest, toResult } from "./events.js";
import { functionLog } from "./function-log.js";
import { openInstance } from "./instance.js";
import { type Invocation, Invocations, type LambdaContext } from "./invocations.js";

export interface HttpFunction {
  (event: HttpEvent, context?: LambdaContext): Promise<HttpResult>;
  /** @internal Closes the database, for a test. Lambda itself never calls it. */
  close(): Promise<void>;
}

interface Instance {
  readonly handle: RequestHandler;
  /** Passes on the request's writes to live updates, and its jobs to the worker. Never fails. */
  flush(): Promise<void>;
  close(): Promise<void>;
}

/** It runs no migration: a deploy does that, before new code gets a request. */
export function httpFunction(app: App, loadGraphql?: () => Promise<GraphqlApi>): HttpFunction {
  let started: Promise<Instance> | undefined;
  let settings: Settings | undefined;
  // Lambda gives an instance one request at a time, so every statement and every line belongs to that.
  let current: RequestLog | undefined;
  let statements = 0;
  const log = forwardingLog(() => current ?? functionLog);
  const invocations = new Invocations(log);

  async function start(): Promise<Instance> {
    const graphqlApi = await loadGraphql?.();
    const { runtime, flush } = await openInstance(app, { ...process.env }, log, {
      cutoff: invocations.current,
      wrap: (database) => countStatements(database, () => statements++),
    });
    settings = runtime.settings;
    const { ready } = runtime;
    const handle = createHandler(runtime, {
      // A health check must not wake the database.
      admit: ready && ((request, work) => (isNeverRefused(request) ? work() : ready().then(work))),
      graphql: graphqlApi && (async () => graphqlApi),
      onResponse(call) {
        if (call.limits.deadline.hasPassed) invocations.current()?.stopWorkNow();
      },
    });
    return { handle, flush, close: () => runtime.db.close() };
  }

  async function respond(request: LoggedRequest, invocation?: Invocation): Promise<HttpResponse> {
    let instance: Instance;
    try {
      instance = await (started ??= start());
    } catch (error) {
      started = undefined;
      request.log.report(error);
      request.log.error("The function cannot start.", {
        reason: error instanceof Error ? error.message : String(error),
      });
      return problem(apiError("UNAVAILABLE", msg`server.cannotStart: The server cannot start. Its log says why.`));
    }
    const limited = { ...request, notAfter: invocation?.workEndsAt };
    const response = await unlessStopped(invocation?.stopAll, () => instance.handle(limited)).catch((error: unknown) =>
      problem(toApiError(error, request.log), loadGraphql !== undefined),
    );
    await invocation?.drain();
    // The response stands, however long this takes.
    await unlessStopped(invocation?.stopAll, () => instance.flush()).catch(() => undefined);
    return response;
  }

  async function handleEvent(event: HttpEvent, context?: LambdaContext): Promise<HttpResult> {
    const sent = asViewerSent(toRequest(event), process.env[EDGE_SECRET_VARIABLE]);
    const request = { ...sent, log: new RequestLog({ app, log: functionLog }, sent, context?.awsRequestId) };
    [current, statements] = [request.log, 0];
    const response = await invocations.run(context?.getRemainingTimeInMillis?.(), (invocation) =>
      respond(request, invocation),
    );
    const result = toResult(event, response, { [REQUEST_ID_HEADER]: request.log.id });
    request.log.statements = statements;
    requestLogger(settings, linesTo(functionLog))?.(request.log, request, result.statusCode);
    current = undefined;
    return result;
  }

  async function close(): Promise<void> {
    await (await started)?.close();
    started = undefined;
  }

  // While it initialises, an instance has a whole processor whatever its memory. The first request reports a failure.
  if (process.env.LAMBDA_TASK_ROOT) (started = start()).catch(() => {});
  return Object.assign(handleEvent, { close });
}
