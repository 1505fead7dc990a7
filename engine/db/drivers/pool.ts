// The pools of pg and mysql2 hand out an idle socket unchecked, and cannot retry a connection with other options.
import { DatabaseError } from "../database-error.js";
import type { Connection } from "./connection.js";
import { Turns, type Use } from "./turns.js";

export interface PoolOptions {
  readonly size: number;
  /** How long a caller waits for its turn. */
  readonly waitMs: number;
  connect(): Promise<Connection>;
}

interface Idle {
  readonly connection: Connection;
  /** By the wall clock, which moves on while a Lambda instance is frozen. */
  readonly since: number;
}

/** A socket that has been quiet for longer is pinged before use. */
const TRUSTED_IDLE_MS = 1000;
/** An open connection keeps Aurora from pausing. */
const LONGEST_IDLE_MS = 60_000;

export class Pool {
  /** The most recently used is last, and goes out first. */
  private idle: Idle[] = [];
  readonly turns: Turns;
  private closing?: Promise<void>;
  private drained?: () => void;
  private readonly sweeper = setInterval(() => this.closeIdle(LONGEST_IDLE_MS), LONGEST_IDLE_MS / 4).unref();

  constructor(private readonly options: PoolOptions) {
    this.turns = new Turns(options.size, options.waitMs);
  }

  async acquire(use: Use): Promise<Connection> {
    if (this.closing) throw new DatabaseError("unavailable", "The database has been closed.");
    const turn = this.turns.take(use);
    if (turn) await turn;
    try {
      for (let idle = this.idle.pop(); idle; idle = this.idle.pop()) {
        const { connection, since } = idle;
        if (!connection.alive) continue;
        try {
          if (connection.ping && Date.now() - since >= TRUSTED_IDLE_MS) await connection.ping();
          return connection;
        } catch {
          void connection.close();
          this.closeIdle();
        }
      }
      return await this.options.connect();
    } catch (error) {
      this.passTurn(use);
      throw error;
    }
  }

  /** A new connection in place of a lost one. The turn stays with the caller, who releases either of them. */
  replace(): Promise<Connection> {
    this.closeIdle();
    return this.options.connect();
  }

  /** `wasCut` says that a dead connection was ended on purpose. */
  release(connection: Connection, use: Use, wasCut = false): void {
    if (connection.alive) this.idle.push({ connection, since: Date.now() });
    // Whatever ended this one has probably ended the others.
    else if (!wasCut) this.closeIdle();
    this.passTurn(use);
  }

  /** Lets the calls that have been made finish, and refuses new ones. */
  close(): Promise<void> {
    return (this.closing ??= this.drain());
  }

  private async drain(): Promise<void> {
    clearInterval(this.sweeper);
    if (this.turns.inUse > 0) await new Promise<void>((resolve) => (this.drained = resolve));
    await Promise.all(this.idle.splice(0).map(({ connection }) => connection.close()));
  }

  private passTurn(use: Use): void {
    this.turns.pass(use);
    if (this.turns.inUse === 0) this.drained?.();
  }

  /** Only sockets are closed: the embedded database's one connection stays. */
  private closeIdle(idleForMs = -Infinity): void {
    const now = Date.now();
    this.idle = this.idle.filter(({ connection, since }) => {
      if (!connection.ping || now - since < idleForMs) return true;
      void connection.close();
      return false;
    });
  }
}
