import type { Log, LogFields } from "../log.js";
import { callOnError, type ErrorSource, type OnError } from "./on-error.js";

/** Those who hear of what happens. A runtime will do. */
export interface Observers {
  readonly log: Log;
  readonly app: { readonly onError?: OnError };
}

/** The log of one request or one attempt at a job. Each line says which, and its errors go to `onError`. */
export abstract class ScopedLog implements Log {
  hasReported = false;
  /** Set while it has a span. */
  onReport?: (error: unknown) => void;
  #reported?: WeakSet<object>;

  constructor(protected readonly observers: Observers) {}

  protected abstract get fields(): LogFields;
  protected abstract get source(): ErrorSource;

  info(message: string, fields?: LogFields): void {
    this.observers.log.info(message, { ...this.fields, ...fields });
  }

  warn(message: string, fields?: LogFields): void {
    this.observers.log.warn(message, { ...this.fields, ...fields });
  }

  error(message: string, fields?: LogFields): void {
    this.observers.log.error(message, { ...this.fields, ...fields });
  }

  /** For an error that is the server's fault. It writes no line. False if this very error has been reported already. */
  report(error: unknown): boolean {
    if (typeof error === "object" && error !== null) {
      if (this.#reported?.has(error)) return false;
      (this.#reported ??= new WeakSet()).add(error);
    }
    this.hasReported = true;
    this.onReport?.(error);
    const { onError } = this.observers.app;
    if (onError) callOnError(onError, error, this.source, this);
    return true;
  }
}
