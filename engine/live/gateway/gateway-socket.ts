import { setTimeout as sleep } from "node:timers/promises";
import type { Session } from "../../auth/public.js";
import { apiError, verbatim } from "../../model/message.js";
import { readHead } from "../../records/history/positions.js";
import { CLOSE, type Closing, errorMessage } from "../sockets/errors.js";
import type { Live } from "../sockets/live.js";
import type { Operation } from "../sockets/operation.js";
import type { Connection } from "../sockets/protocol.js";
import { type ConnectionParams, signInWith } from "../sockets/sign-in.js";
import { envelopeOf, type Socket, type Subscriber } from "../sockets/subscriber.js";
import type { GatewayAws } from "./aws.js";
import { SOCKET_LIFETIME_MS } from "./gateway.js";
import type { SocketTable } from "./socket-table.js";

const RECONNECT_PAUSE_MS = 2_000;

export interface GatewayLive extends Live {
  readonly aws: GatewayAws;
  readonly table: SocketTable;
}

/** A socket that API Gateway holds, with its state in the database. It serves for one invocation. */
export class GatewaySocket implements Connection, Socket {
  /** `stalled`: the gateway would not take a message for it. */
  state: "open" | "stalled" | "gone" = "open";
  readonly tokenHash: string | null;
  readonly #connectedAt: number;

  constructor(
    private readonly live: GatewayLive,
    private readonly id: string,
    known: { readonly tokenHash?: string | null; readonly connectedAt?: number },
  ) {
    this.tokenHash = known.tokenHash ?? null;
    this.#connectedAt = known.connectedAt ?? Date.now();
  }

  async send(message: string): Promise<boolean> {
    if (await this.live.aws.post(this.id, message)) return true;
    this.state = "gone";
    await this.live.table.remove(this.id);
    return false;
  }

  async push(subscriber: Pick<Subscriber, "id">, type: "next" | "error", payload: Buffer): Promise<boolean> {
    const message = envelopeOf(subscriber, type).join(payload.toString());
    try {
      return this.state === "open" && (await this.send(message));
    } catch (error) {
      this.live.runtime.log.warn("A socket could not be sent its change.", { reason: String(error) });
      if (this.state === "open") this.state = "stalled";
      return false;
    }
  }

  /**
   * The gateway's close has no code or reason of ours, and the stock client answers it by reconnecting at once. So a
   * socket that is refused gets an error first, at which that client gives up. After a passing failure we pause first.
   */
  async close({ code, message: reason }: Closing): Promise<void> {
    const { aws, table, runtime } = this.live;
    runtime.log.info("A socket is closed.", { code, reason });
    this.state = "gone";
    try {
      if (code === CLOSE.tryLater) return await sleep(RECONNECT_PAUSE_MS);
      const error = apiError(code === CLOSE.forbidden ? "UNAUTHENTICATED" : "BAD_REQUEST", verbatim(reason));
      const names = await table.namesOn(this.id);
      for (const name of names.length > 0 ? names : ["connection"])
        await aws.post(this.id, errorMessage(runtime, name, error));
    } finally {
      await aws.disconnect(this.id);
      await table.remove(this.id);
    }
  }

  admission(): Promise<Pick<Socket, "tokenHash"> | undefined> {
    return this.live.table.find(this.id);
  }

  signIn(params: ConnectionParams): Promise<Session | undefined> {
    return signInWith(this.live, params);
  }

  count(account: string): Promise<{ all: number; own: number }> {
    return this.live.table.count(account);
  }

  admit(account: string, tokenHash: string | null): Promise<void> {
    return this.live.table.add(this.id, account, tokenHash, this.#connectedAt + SOCKET_LIFETIME_MS);
  }

  head(): Promise<bigint> {
    return readHead(this.live.runtime.db);
  }

  subscriptionIds(): Promise<string[]> {
    return this.live.table.namesOn(this.id);
  }

  async subscribe(name: string, { request }: Operation, position: bigint): Promise<void> {
    await this.live.table.subscribe(this.id, name, request, position);
    // A write that began before the row was there has seen no subscriber, and will wake no one.
    await this.live.aws.wake({ deliver: true, settle: true });
  }

  unsubscribe(name: string): Promise<void> {
    return this.live.table.unsubscribe(this.id, name);
  }
}
