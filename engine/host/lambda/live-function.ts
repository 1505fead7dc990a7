// The function behind the WebSocket API. Woken by a writer, it also does the fan-out.
import { setTimeout as sleep } from "node:timers/promises";
import { CloseCode, GRAPHQL_TRANSPORT_WS_PROTOCOL } from "graphql-ws";
import type { App } from "../../app.js";
import { readSettings } from "../../config/read-settings.js";
import type { Environment } from "../../config/settings.js";
import type { CurrentCutoff } from "../../db/cutoff.js";
import { openDatabase } from "../../db/drivers/open-database.js";
import { GatewayAws, type Wake } from "../../live/gateway/aws.js";
import { fanOut } from "../../live/gateway/fan-out.js";
import { readGateway, SOCKET_LIFETIME_MS } from "../../live/gateway/gateway.js";
import { type GatewayLive, GatewaySocket } from "../../live/gateway/gateway-socket.js";
import { Closing } from "../../live/sockets/errors.js";
import { createLive } from "../../live/sockets/live.js";
import { handleMessage } from "../../live/sockets/protocol.js";
import type { Log } from "../../log.js";
import { SetupError } from "../../model/errors.js";
import { LIVE_LIMITS } from "../../model/live-limits.js";
import { createRuntime } from "../../runtime.js";
import { LambdaWaker } from "./jobs/lambda-waker.js";

// Room for the message around a result: its type, and the longest id with every character escaped.
const ENVELOPE_BYTES = 1_300;
const SETTLE_MS = 1_000;
const TIME_FOR_A_STEP_MS = 60_000;
const ABOUT_TO_EXPIRE_MS = 60_000;

interface SocketEvent {
  readonly requestContext: {
    readonly eventType: "CONNECT" | "MESSAGE" | "DISCONNECT";
    readonly connectionId: string;
    readonly connectedAt: number;
  };
  readonly headers?: Readonly<Record<string, string | undefined>>;
  readonly body?: string;
}

interface LiveResult {
  readonly statusCode: number;
  readonly headers?: Record<string, string>;
}

export type LiveFunction = (
  event: SocketEvent | Wake,
  context?: { getRemainingTimeInMillis(): number },
) => Promise<LiveResult>;

/** Signing in waits for the first message, since nothing can be posted to a socket until this has returned. */
function connectResult({ headers = {} }: SocketEvent): LiveResult {
  const offered = Object.entries(headers).find(([name]) => name.toLowerCase() === "sec-websocket-protocol")?.[1];
  return offered?.split(",").some((protocol) => protocol.trim() === GRAPHQL_TRANSPORT_WS_PROTOCOL)
    ? { statusCode: 200, headers: { "Sec-WebSocket-Protocol": GRAPHQL_TRANSPORT_WS_PROTOCOL } }
    : { statusCode: 400 };
}

async function handleSocketEvent(live: GatewayLive, { requestContext, body = "" }: SocketEvent): Promise<void> {
  const { eventType, connectionId, connectedAt } = requestContext;
  const socket = new GatewaySocket(live, connectionId, { connectedAt });
  if (eventType === "DISCONNECT") {
    // At the end of a socket's lifetime its rows expire by themselves, so the database is not woken to remove them.
    if (Date.now() < connectedAt + SOCKET_LIFETIME_MS - ABOUT_TO_EXPIRE_MS) await socket.remove();
    return;
  }
  if (Buffer.byteLength(body) <= LIVE_LIMITS.messageBytes) await handleMessage(live, socket, body);
  else await socket.close(new Closing(CloseCode.BadRequest, `A message may have ${LIVE_LIMITS.messageBytes} bytes.`));
}

export async function startLiveFunction(
  app: App,
  env: Environment,
  log: Log,
  cutoff?: CurrentCutoff,
): Promise<{ handle: LiveFunction; close(): Promise<void> }> {
  const gateway = readGateway(env);
  if (!gateway) throw new SetupError("This function must be called live in serverless.yml, so that it gets its API.");
  const settings = readSettings(env);
  const db = await openDatabase(settings.database, log, cutoff);
  const aws = new GatewayAws(gateway, env);
  const waker = new LambdaWaker(env, settings, log);
  const runtime = createRuntime({ app, db, settings, log, waker });
  const live: GatewayLive = { ...(await createLive(runtime, LIVE_LIMITS.messageBytes - ENVELOPE_BYTES)), aws };

  const handle: LiveFunction = async (event, context) => {
    if ("deliver" in event || event.requestContext.eventType === "MESSAGE") await runtime.ready?.();
    if ("deliver" in event) {
      // A function with a short timeout still takes its first step.
      const reserve = Math.min(TIME_FOR_A_STEP_MS, (context?.getRemainingTimeInMillis() ?? 0) / 2);
      const hasTime = (): boolean => !context || context.getRemainingTimeInMillis() > reserve;
      await fanOut(live, hasTime);
      if (event.settle) await sleep(SETTLE_MS).then(() => fanOut(live, hasTime));
    } else if (event.requestContext.eventType === "CONNECT") return connectResult(event);
    else await handleSocketEvent(live, event);
    return { statusCode: 200 };
  };
  // A subscription writes nothing itself, but the resolvers of its fields can queue jobs.
  return { handle: (event, context) => handle(event, context).finally(() => waker.flush()), close: () => db.close() };
}
