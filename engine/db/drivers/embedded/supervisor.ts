import type { Log } from "../../../log.js";
import { DatabaseError } from "../../database-error.js";
import { type Connection, messageOf } from "../connection.js";
import { EmbeddedPostgres, EmbeddedFailure } from "./postgres.js";
import { adviceOn } from "./folder.js";
import { startEmbeddedSession } from "./session.js";

const SHORTEST_PAUSE_MS = 1000;
/** A start blocks the process, so the pause after one that failed is this many times as long. */
const PAUSE_FACTOR = 4;

interface Running {
  readonly engine: EmbeddedPostgres;
  readonly session: Connection;
}

/**
 * Keeps an engine running on a folder, as the postmaster does for a server: one that has failed is replaced by a new
 * one, which recovers every commit from the write-ahead log. While that fails too, it is tried again and again.
 */
export class Supervisor {
  /** What each statement fails with, while the engine cannot be started. */
  outage?: DatabaseError;
  private current: Promise<Running>;
  private retry?: NodeJS.Timeout;
  private stopped = false;

  /** The first start is not tried again: `session` fails with its error. */
  constructor(
    private readonly folder: string,
    private readonly log: Log,
  ) {
    this.current = this.start();
  }

  async session(): Promise<Connection> {
    return (await this.current).session;
  }

  async stop(): Promise<void> {
    this.stopped = true;
    clearTimeout(this.retry);
    const running = await this.current.catch(() => undefined);
    await running?.engine.stop().catch((error: unknown) => {
      const message = "The embedded database did not close cleanly. Nothing is lost: its next start will recover.";
      this.log.warn(message, { reason: messageOf(error) });
    });
  }

  private async start(): Promise<Running> {
    const engine = await EmbeddedPostgres.start(this.folder);
    let serving = false;
    const session = await startEmbeddedSession(engine, (failure) => (serving ? this.replace(failure) : failure));
    serving = true;
    return { engine, session };
  }

  /** Gives the error for the statement that met the failure. */
  private replace(failure: EmbeddedFailure): DatabaseError {
    this.log.error("The embedded database stopped, and is being started again.", { reason: failure.message });
    this.restart();
    return new DatabaseError("unavailable", `The embedded database stopped: ${failure.message}`, {
      advice: failure.diskFull ? adviceOn(this.folder, failure) : undefined,
      diskFull: failure.diskFull,
    });
  }

  private restart(): void {
    if (this.stopped) return;
    const startedAt = performance.now();
    this.current = this.start().then(
      (running) => {
        this.outage = undefined;
        this.log.info("The embedded database is running again.");
        return running;
      },
      (error: unknown) => {
        const failure = error instanceof EmbeddedFailure ? error : new EmbeddedFailure(messageOf(error));
        const advice = adviceOn(this.folder, failure);
        if (advice !== this.outage?.details.advice) this.log.error(advice);
        const pauseMs = Math.max(SHORTEST_PAUSE_MS, (performance.now() - startedAt) * PAUSE_FACTOR);
        // By a timer, since a load balancer sends no requests to an instance that fails its health check.
        this.retry = setTimeout(() => this.restart(), pauseMs).unref();
        const details = { advice, diskFull: failure.diskFull, retryAfter: Math.ceil(pauseMs / 1000) };
        throw (this.outage = new DatabaseError("unavailable", failure.message, details));
      },
    );
    // Nobody may be waiting for it.
    this.current.catch(() => undefined);
  }
}
