import { Socket } from "node:net";
import type { Readable } from "node:stream";
import { DatabaseError } from "../../database-error.js";
import type { ResultBuffer } from "../result-buffer.js";

/** The server's own time limit should strike first: that keeps the connection, and surely undoes the statement. */
export const GRACE_MS = 2000;
export const PING_LIMIT_MS = 1500;
/** The server ends a transaction that is idle for this long, so that a client that has vanished holds no locks. */
export const ABANDONED_AFTER_SECONDS = 300;

const silent = (): DatabaseError => new DatabaseError("timeout", "The database did not answer in time.");

/** A connection's socket, and the one call that may be waiting on it. A call ends even if the socket goes silent. */
export class Wire {
  readonly socket = new Socket();
  alive = true;
  private interrupt?: (error: Error) => void;
  private result?: ResultBuffer;

  constructor() {
    this.socket.setNoDelay(true).setKeepAlive(true, 30_000);
    // The client library usually has a better error to give, so it goes first.
    const ended = (): void => {
      this.alive = false;
      setImmediate(() => this.cut());
    };
    this.socket.on("error", ended).on("end", ended).on("close", ended);
  }

  /** With no `limitMs`, only TCP keep-alive notices a dead peer. */
  call<T>(
    limitMs: number | undefined,
    send: (resolve: (value: T) => void, reject: (error: Error) => void) => void,
    result?: ResultBuffer,
  ): Promise<T> {
    return new Promise((resolve, reject) => {
      if (!this.alive) return reject(lost());
      const settle = (): void => {
        clearTimeout(timer);
        if (this.interrupt === fail) this.interrupt = undefined;
      };
      const fail = (error: Error): void => {
        settle();
        reject(error);
      };
      // After a busy spell timers run before sockets are read, and the response may be there already.
      const expire = (): void => void setImmediate(() => this.interrupt === fail && this.cut(silent()));
      const timer = limitMs === undefined ? undefined : setTimeout(expire, limitMs);
      this.interrupt = fail;
      this.result = result;
      send((value) => {
        settle();
        resolve(value);
      }, fail);
    });
  }

  /** Cuts off a result that passes the limit, as it arrives. `stream` is the socket, or the TLS around it. */
  limitResults(stream: Readable): void {
    stream.on("data", (chunk: Buffer) => {
      // The client library has seen the chunk first, so a result that it completes stands.
      const { result } = this;
      if (result?.receive(chunk.length) === false && this.interrupt) this.cut(result.oversized());
      if (!this.interrupt) this.result = undefined;
    });
  }

  cut(error?: Error): void {
    this.alive = false;
    this.interrupt?.(error ?? lost());
    this.socket.destroy();
  }

  /** What to throw for a failed call. A session that is lost, or is on a server that cannot serve, is not used again. */
  failed(error: DatabaseError): DatabaseError {
    if (error.kind === "unavailable") this.cut();
    return error;
  }

  /** Has `goodbye` send the protocol's last message, and does not wait long for the server to hang up. */
  async close(goodbye: () => void): Promise<void> {
    if (this.alive) {
      const closed = this.call(PING_LIMIT_MS, goodbye);
      this.alive = false;
      await closed.catch(() => undefined);
    }
    this.cut();
  }
}

export function lost(cause = "it was closed"): DatabaseError {
  return new DatabaseError("unavailable", `The connection to the database was lost: ${cause}`);
}
