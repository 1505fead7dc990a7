// All that an application without an OpenTelemetry SDK loads of tracing.
import type * as Spans from "./spans.js";

/** Where every copy of @opentelemetry/api keeps what has been registered. */
const API_GLOBAL = Symbol.for("opentelemetry.js.api.1");

interface Registered {
  readonly version: string;
  readonly trace?: object;
}

export const registeredApi = (): Registered | undefined => (globalThis as { [API_GLOBAL]?: Registered })[API_GLOBAL];

let loading: Promise<typeof Spans> | undefined;

/** Undefined unless an SDK has registered a tracer provider. */
export function loadSpans(): Promise<typeof Spans> | undefined {
  return registeredApi()?.trace && (loading ??= import("./spans.js"));
}
