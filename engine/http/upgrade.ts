import type { IncomingMessage } from "node:http";
import type { Duplex } from "node:stream";
import type { LoggedRequest } from "./messages.js";

/** A request for a WebSocket, with its connection. */
export interface Upgrade {
  readonly request: LoggedRequest;
  readonly message: IncomingMessage;
  readonly stream: Duplex;
  readonly head: Buffer;
}
