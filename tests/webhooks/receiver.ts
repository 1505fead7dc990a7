import { once } from "node:events";
import { createServer, type IncomingHttpHeaders, type ServerResponse } from "node:http";
import { type AddressInfo, type Server, Socket } from "node:net";
import { afterAll, beforeAll, beforeEach, jest } from "@jest/globals";
import { network } from "../../engine/webhooks/send/network.js";

export interface Received {
  path: string;
  headers: IncomingHttpHeaders & Record<string, string>;
  text: string;
  body: any;
}

const realDial = network.dial;

/**
 * A server on 127.0.0.1, and stand-ins for the resolver and the dialler. No name is really resolved, and the only real
 * connections go to the ports that `listen` has opened. Every other is recorded, and then refused.
 */
export function useReceiver() {
  const ownPorts = new Set<number>();
  const receiver = {
    url: "",
    port: 0,
    received: [] as Received[],
    respond: (response: ServerResponse, _request: Received): unknown => response.end(),
    /** What the resolver knows. */
    names: {} as Record<string, string[] | (() => string[] | Promise<string[]>)>,
    resolved: [] as string[],
    dialled: [] as string[],
    async listen(other: Server): Promise<number> {
      await once(other.listen(0, "127.0.0.1"), "listening");
      const { port } = other.address() as AddressInfo;
      ownPorts.add(port);
      return port;
    },
    /** Resolves when that many requests have come. */
    async reached(count: number): Promise<void> {
      while (receiver.received.length < count) await once(server, "received");
    },
  };
  const server = createServer((request, response) => {
    const chunks: Buffer[] = [];
    request.on("data", (chunk) => chunks.push(chunk));
    request.on("end", () => {
      const text = Buffer.concat(chunks).toString();
      const received = { path: request.url!, headers: request.headers as any, text, body: JSON.parse(text) };
      receiver.received.push(received);
      receiver.respond(response, received);
      server.emit("received");
    });
  });

  beforeAll(async () => {
    receiver.port = await receiver.listen(server);
    receiver.url = `http://127.0.0.1:${receiver.port}`;
    jest.spyOn(network, "resolve").mockImplementation(async (name) => {
      receiver.resolved.push(name);
      const known = receiver.names[name];
      if (!known) throw Object.assign(new Error(`getaddrinfo ENOTFOUND ${name}`), { code: "ENOTFOUND" });
      return typeof known === "function" ? known() : known;
    });
    jest.spyOn(network, "dial").mockImplementation((address, port) => {
      receiver.dialled.push(`${address} ${port}`);
      if (address === "127.0.0.1" && ownPorts.has(port)) return realDial(address, port);
      return new Socket().destroy(Object.assign(new Error("connect ECONNREFUSED"), { code: "ECONNREFUSED" }));
    });
  });
  beforeEach(() => {
    const respond = (response: ServerResponse) => response.end();
    Object.assign(receiver, { received: [], names: {}, resolved: [], dialled: [], respond });
  });
  afterAll(() => {
    server.closeAllConnections();
    server.close();
  });
  return receiver;
}
