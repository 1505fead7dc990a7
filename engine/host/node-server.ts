import { once } from "node:events";
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import type { Settings } from "../config/settings.js";
import type { HttpRequest, HttpResponse, LoggedRequest, RequestHandler } from "../http/messages.js";
import { problem } from "../http/problem.js";
import { REQUEST_ID_HEADER, RequestLog, type RequestObservers } from "../http/request-log.js";
import type { Upgrade } from "../http/upgrade.js";
import { SetupError } from "../model/errors.js";
import { apiError, msg } from "../model/message.js";
import type { MemoryBudget } from "../records/limits/memory-budget.js";
import { toApiError } from "../records/to-api-error.js";
import { Body, BodyLimits } from "./bodies.js";
import { CoalescingMessage } from "./coalescing-message.js";
import type { LogRequest } from "./request-lines.js";
import { sendResponse } from "./send-response.js";
import { logUnreadable } from "./unreadable-requests.js";
import { refuseUpgrade } from "./upgrades.js";

type Address = Pick<Settings, "port" | "host">;
export type UpgradeHandler = (upgrade: Upgrade) => Promise<void>;

interface Logging extends RequestObservers {
  readonly logRequest?: LogRequest;
}

export interface NodeServer {
  readonly url: string;
  /** Until this is called, requests wait. */
  serve(handler: RequestHandler, onUpgrade: UpgradeHandler): void;
  /** Takes no new requests, and lets those under way finish. */
  close(): Promise<void>;
}

// Room for a filter with a long list of ids in the query string.
const HEADER_BYTES = 128 * 1024;
const DRAIN_MS = 10_000;
// Longer than a load balancer's 60 idle seconds, so that it is never the server that hangs up first.
const KEEP_ALIVE_MS = 65_000;

function toRequest(message: IncomingMessage, body: Body, observers: RequestObservers): LoggedRequest {
  const { method = "GET", url = "/", socket } = message;
  const headers = message.headers as HttpRequest["headers"];
  const cut = url.indexOf("?");
  const path = cut < 0 ? url : url.slice(0, cut);
  return {
    method,
    path,
    log: new RequestLog(observers, { method, path }),
    query: cut < 0 ? "" : url.slice(cut + 1),
    headers,
    address: socket.remoteAddress ?? "",
    secure: headers["x-forwarded-proto"]?.startsWith("https") ?? false,
    body: (limit) => body.read(limit),
    stream: () => body.stream(),
  };
}

async function bind(server: Server, { port, host }: Address): Promise<string> {
  try {
    await once(server.listen(port, host), "listening");
  } catch (error) {
    const reasons: Record<string, string> = {
      EADDRINUSE: `Port ${port} is already in use; stop what is using it, or set PORT to another.`,
      EACCES: `This user may not listen on port ${port}; set PORT to one above 1023.`,
    };
    throw new SetupError(
      reasons[(error as NodeJS.ErrnoException).code ?? ""] ?? `This machine cannot listen on ${host}; check HOST.`,
    );
  }
  const name = ["0.0.0.0", "::"].includes(host) ? "localhost" : host.includes(":") ? `[${host}]` : host;
  return `http://${name}:${(server.address() as AddressInfo).port}`;
}

/** Takes the port at once, so that a taken one is reported before any slow work on the database. */
export async function listen(settings: Address, logging: Logging, memory: MemoryBudget): Promise<NodeServer> {
  const { logRequest } = logging;
  const bodyLimits = new BodyLimits(memory);
  let handle: RequestHandler | undefined;
  let upgrade: UpgradeHandler | undefined;
  let closing = false;
  const waiting: (() => void)[] = [];

  const respond = async (message: IncomingMessage, reply: ServerResponse): Promise<void> => {
    const body = new Body(message, bodyLimits);
    const request = toRequest(message, body, logging);
    const { log } = request;
    const send = (response: HttpResponse): void => {
      if (closing || body.mustHangUp) response.headers.connection = "close";
      response.headers[REQUEST_ID_HEADER] = log.id;
      sendResponse(reply, response, memory, (incomplete) => logRequest?.(log, request, response.status, incomplete));
    };
    try {
      body.admit();
      if (!handle) await new Promise<void>((resolve) => waiting.push(resolve));
      if (!handle) throw apiError("UNAVAILABLE", msg`server.notStarted: The server did not start.`);
      send(await handle(request));
    } catch (error) {
      send(problem(toApiError(error, log)));
    } finally {
      body.release();
    }
  };
  const options = { maxHeaderSize: HEADER_BYTES, keepAliveTimeout: KEEP_ALIVE_MS, IncomingMessage: CoalescingMessage };
  const server = createServer(options, (message, reply) => void respond(message, reply).catch(() => reply.destroy()));
  const connect = async (asked: Upgrade): Promise<void> => {
    if (!handle) await new Promise<void>((resolve) => waiting.push(resolve));
    if (!upgrade) throw apiError("UNAVAILABLE", msg`server.notStarted: The server did not start.`);
    await upgrade(asked);
  };
  server.on("upgrade", (message, stream, head) => {
    stream.on("error", () => stream.destroy());
    const request = toRequest(message, new Body(message, bodyLimits), logging);
    const { log } = request;
    connect({ request, message, stream, head }).then(
      // The library answers a faulty handshake itself.
      () => logRequest?.(log, request, stream.writable ? 101 : 400),
      (error: unknown) => {
        const response = problem(toApiError(error, log));
        response.headers[REQUEST_ID_HEADER] = log.id;
        refuseUpgrade(stream, response);
        logRequest?.(log, request, response.status);
      },
    );
  });
  if (logRequest) logUnreadable(server, logging, logRequest);
  const release = (): void => waiting.splice(0).forEach((resume) => resume());

  return {
    url: await bind(server, settings),
    serve(handler, onUpgrade) {
      [handle, upgrade] = [handler, onUpgrade];
      release();
    },
    async close() {
      closing = true;
      release();
      const deadline = setTimeout(() => server.closeAllConnections(), DRAIN_MS);
      await new Promise((resolve) => server.close(resolve));
      clearTimeout(deadline);
    },
  };
}
