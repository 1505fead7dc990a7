import { once } from "node:events";
import { CloseCode, GRAPHQL_TRANSPORT_WS_PROTOCOL } from "graphql-ws";
import { type WebSocket, WebSocketServer } from "ws";
import { REQUEST_ID_HEADER } from "../../http/request-log.js";
import type { Runtime } from "../../http/runtime.js";
import type { Upgrade } from "../../http/upgrade.js";
import { LIVE_LIMITS } from "../../model/live-limits.js";
import { apiError, msg } from "../../model/message.js";
import { CLOSE } from "../sockets/errors.js";
import { createLive } from "../sockets/live.js";
import { Hub } from "./hub.js";
import { NodeSocket } from "./node-socket.js";

// Within a load balancer's 60 idle seconds. A peer that has not answered by the next ping is gone, or reads nothing.
const PING_EVERY_MS = 30_000;
const GOODBYE_MS = 1_000;

export interface SocketServer {
  readonly hub: Hub;
  accept(upgrade: Upgrade): void;
  close(): Promise<void>;
}

export async function createSocketServer(runtime: Runtime): Promise<SocketServer> {
  const live = await createLive(runtime, LIVE_LIMITS.eventBytes);
  const hub = new Hub(live);
  const server = new WebSocketServer({
    noServer: true,
    maxPayload: LIVE_LIMITS.messageBytes,
    handleProtocols: (offered) => offered.has(GRAPHQL_TRANSPORT_WS_PROTOCOL) && GRAPHQL_TRANSPORT_WS_PROTOCOL,
  });
  const ids = new WeakMap<object, string>();
  server.on("headers", (headers, message) => headers.push(`${REQUEST_ID_HEADER}: ${ids.get(message)}`));
  const silent = new WeakSet<WebSocket>();
  const pinging = setInterval(() => {
    for (const socket of server.clients) {
      if (silent.has(socket)) socket.terminate();
      else socket.ping();
      silent.add(socket);
    }
  }, PING_EVERY_MS);

  return {
    hub,
    accept({ request, message, stream, head }) {
      // Those that have yet to sign in count here too.
      if (server.clients.size >= LIVE_LIMITS.connections) {
        const message = msg`live.tooManyConnections: The limit of ${{ limit: LIVE_LIMITS.connections }} connections is reached.`;
        throw apiError("UNAVAILABLE", message);
      }
      ids.set(message, request.log.id);
      server.handleUpgrade(message, stream, head, (socket) => {
        // A broken or oversized frame is the client's fault, and ws has told it so.
        socket.on("error", () => {}).on("pong", () => silent.delete(socket));
        if (socket.protocol) new NodeSocket(live, hub, socket, stream, request).listen();
        else socket.close(CloseCode.SubprotocolNotAcceptable, `Use the subprotocol ${GRAPHQL_TRANSPORT_WS_PROTOCOL}.`);
      });
    },
    async close() {
      clearInterval(pinging);
      const closed = once(server, "close");
      server.close();
      for (const socket of server.clients) socket.close(CLOSE.goingAway, "The server is stopping.");
      const deadline = setTimeout(() => server.clients.forEach((socket) => socket.terminate()), GOODBYE_MS);
      await closed;
      clearTimeout(deadline);
      await hub.stop();
    },
  };
}
