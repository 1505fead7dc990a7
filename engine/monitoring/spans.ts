// The only module that imports @opentelemetry/api at run time. Load it with `loadSpans`.
import { AsyncLocalStorage } from "node:async_hooks";
import {
  type Attributes,
  context,
  type Context,
  isSpanContextValid,
  propagation,
  ROOT_CONTEXT,
  type Span,
  type SpanContext,
  SpanKind,
  SpanStatusCode,
  trace,
  type Tracer,
  type TracerProvider,
} from "@opentelemetry/api";
import { type Log, stackOf } from "../log.js";
import { registeredApi } from "./tracing.js";

const TRACEPARENT = /^00-([\da-f]{32})-([\da-f]{16})-([\da-f]{2})$/;
const PROBE = ROOT_CONTEXT.setValue(Symbol("probe"), true);

/** For an SDK that was registered with no context manager. Haricot's own spans then still find their parents. */
const ownContext = new AsyncLocalStorage<Context>();

const active = (): Context => ownContext.getStore() ?? context.active();
const tracer = (): Tracer => trace.getTracer("haricot");

function parseTraceparent(text: string | null | undefined): SpanContext | undefined {
  const [, traceId = "", spanId = "", flags = ""] = TRACEPARENT.exec(text ?? "") ?? [];
  const parsed = { traceId, spanId, traceFlags: Number.parseInt(flags, 16), isRemote: true };
  return isSpanContextValid(parsed) ? parsed : undefined;
}

/** A span, with the context in which its work runs. */
export class OpenSpan {
  readonly #context: Context;

  constructor(
    readonly span: Span,
    parent: Context,
  ) {
    this.#context = trace.setSpan(parent, span);
  }

  run<T>(work: () => T): T {
    const hasManager = context.with(PROBE, () => context.active() === PROBE);
    return hasManager ? context.with(this.#context, work) : ownContext.run(this.#context, work);
  }

  fail(type: string, message?: string): void {
    this.span.setAttribute("error.type", type).setStatus({ code: SpanStatusCode.ERROR, message });
  }

  /** With what the log has of it, and none of its other properties. */
  readonly record = (error: unknown): void => {
    if (!this.span.isRecording()) return;
    const { name, message } = error instanceof Error ? error : { name: "_OTHER", message: stackOf(error) ?? "" };
    this.span.recordException({ name, message, stack: stackOf(error) });
    this.fail(name, message);
  };
}

function open(name: string, kind: SpanKind, attributes: Attributes, parent: Context): OpenSpan {
  return new OpenSpan(tracer().startSpan(name, { kind, attributes }, parent), parent);
}

/** Where an instrumentation of HTTP or Lambda has made the server's span, and has read the headers, it is a child. */
export function startRequest(
  name: string,
  attributes: Attributes,
  headers: Readonly<Record<string, string | undefined>>,
): OpenSpan {
  const outer = active();
  if (trace.getSpan(outer)) return open(name, SpanKind.INTERNAL, attributes, outer);
  if (propagation.fields().length > 0)
    return open(name, SpanKind.SERVER, attributes, propagation.extract(outer, headers));
  const caller = parseTraceparent(headers.traceparent);
  return open(name, SpanKind.SERVER, attributes, caller ? trace.setSpanContext(outer, caller) : outer);
}

export const startStep = (name: string): OpenSpan => open(name, SpanKind.INTERNAL, {}, active());

/** A worker's polling belongs to no span, or to one that has ended. */
export const isWithinSpan = (): boolean => trace.getSpan(active())?.isRecording() ?? false;

export const startCall = (name: string, attributes: Attributes): OpenSpan =>
  open(name, SpanKind.CLIENT, attributes, active());

export interface TracedJob {
  readonly name: string;
  readonly id?: string;
  readonly attempt?: number;
  /** Of the span in which it was queued. */
  readonly traceparent?: string | null;
}

/** A job may run days after its request, so it has a trace of its own, with a link. */
export function startJob({ name, id, attempt, traceparent }: TracedJob): OpenSpan {
  const queuedIn = parseTraceparent(traceparent);
  const attributes = {
    "messaging.system": "haricot",
    "messaging.operation.type": "process",
    "messaging.operation.name": "process",
    "messaging.destination.name": name,
    "messaging.message.id": id,
    "haricot.job.attempt": attempt,
  };
  const options = { kind: SpanKind.CONSUMER, attributes, links: queuedIn ? [{ context: queuedIn }] : [] };
  return new OpenSpan(tracer().startSpan(`process ${name}`, options, ROOT_CONTEXT), ROOT_CONTEXT);
}

/** The active span, as the W3C's header writes it. */
export function currentTraceparent(): string | undefined {
  const current = trace.getSpanContext(active());
  if (!current || !isSpanContextValid(current)) return undefined;
  return `00-${current.traceId}-${current.spanId}-${current.traceFlags.toString(16).padStart(2, "0")}`;
}

/** The API has no flush, but it leads to the SDK's provider, which has. */
export async function flush(): Promise<void> {
  const proxy: TracerProvider & { getDelegate?(): TracerProvider } = trace.getTracerProvider();
  const provider: TracerProvider & { forceFlush?(): Promise<void> } = proxy.getDelegate?.() ?? proxy;
  await provider.forceFlush?.();
}

/** The API hides an SDK from any copy of itself that is of a later minor version than the SDK's own. */
export function warnIfRefused(log: Log): void {
  const { trace: provider, version } = registeredApi() ?? {};
  if (provider === trace.getTracerProvider()) return;
  const cause = `The OpenTelemetry SDK uses @opentelemetry/api ${version}, which is older than Haricot's copy`;
  log.warn(`${cause}, so Haricot makes no spans. Update the SDK, or run: npm install -E @opentelemetry/api@${version}`);
}
