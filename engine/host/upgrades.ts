import { IncomingMessage, STATUS_CODES } from "node:http";
import type { Duplex } from "node:stream";
import type { HttpResponse } from "../http/messages.js";

/**
 * Node hands every request with an Upgrade header to the listener for upgrades, unless its `upgrade` is false. Java's
 * HTTP client offers h2c on ordinary requests, and those must get their ordinary responses.
 */
export class UpgradingToWebSocket extends IncomingMessage {
  declare private offersUpgrade?: boolean;

  get upgrade(): boolean {
    return this.offersUpgrade === true && this.headers.upgrade?.toLowerCase() === "websocket";
  }

  set upgrade(offered: boolean) {
    this.offersUpgrade = offered;
  }
}

export function refuseUpgrade(stream: Duplex, { status, headers, body = "" }: HttpResponse): void {
  const all = { ...headers, connection: "close", "content-length": Buffer.byteLength(body) };
  const lines = Object.entries(all).map(([name, value]) => `${name}: ${value}\r\n`);
  stream.write(`HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\n${lines.join("")}\r\n`);
  stream.end(body, () => stream.destroy());
}
