import type { ScopedLog } from "./scoped-log.js";
import type * as Spans from "./spans.js";
import { loadSpans } from "./tracing.js";

/** Runs `work` in a span, if there is an SDK. What `log` reports meanwhile is recorded there. */
function inSpan<T>(start: (spans: typeof Spans) => Spans.OpenSpan, log: ScopedLog, work: () => Promise<T>): Promise<T> {
  const traced = loadSpans()?.then((spans) => {
    const open = start(spans);
    log.onReport = open.record;
    return open.run(work).finally(() => open.span.end());
  });
  return traced ?? work();
}

export function traceJob<T>(job: Spans.TracedJob, log: ScopedLog, work: () => Promise<T>): Promise<T> {
  return inSpan((spans) => spans.startJob(job), log, work);
}

/** For a Lambda function of the application's own. */
export function traceInvocation<T>(name: string, log: ScopedLog, work: () => Promise<T>): Promise<T> {
  return inSpan((spans) => spans.startRequest(name, { "faas.name": name }, {}), log, work);
}

/** What a job keeps of the span in which it is queued. */
export const currentTraceparent = (): Promise<string | undefined> | undefined =>
  loadSpans()?.then((spans) => spans.currentTraceparent());
