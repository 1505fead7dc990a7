import type { Runtime } from "../../http/runtime.js";
import type { Upgrade } from "../../http/upgrade.js";
import { apiError, msg } from "../../model/message.js";
import type { Watchers } from "../../records/history/watchers.js";
import type { SocketServer } from "./socket-server.js";

/** Live updates on a Node server. Their code is loaded with the first socket. */
export class NodeLive implements Watchers {
  #loading?: Promise<SocketServer>;
  #server?: SocketServer;
  #isClosed = false;

  changed(): void {
    this.#server?.hub.wake();
  }

  sessionEnded(): void {
    this.#server?.hub.wake({ sessionsToo: true });
  }

  async accept(runtime: Runtime, upgrade: Upgrade): Promise<void> {
    if (!/^\/graphql\/?$/.test(upgrade.request.path))
      throw apiError("NOT_FOUND", msg`live.noSocket: There is no socket here. Subscriptions are at /graphql.`);
    if (this.#isClosed) throw apiError("UNAVAILABLE", msg`server.stopping: The server is stopping.`);
    this.#loading ??= import("./socket-server.js").then((module) => module.createSocketServer(runtime));
    (this.#server = await this.#loading).accept(upgrade);
  }

  async close(): Promise<void> {
    if (this.#isClosed) return;
    this.#isClosed = true;
    await (await this.#loading)?.close();
  }
}
