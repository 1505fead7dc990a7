import type { Settings } from "../config/settings.js";
import { clientAddress } from "../http/client-address.js";
import type { HttpRequest } from "../http/messages.js";
import type { RequestLine, RequestLog, Shortfall } from "../http/request-log.js";
import type { Log } from "../log.js";

export type WriteLine = (line: RequestLine) => void;

/** A host calls it once for each request, when the response has gone out. */
export type LogRequest = (
  log: RequestLog,
  request: Pick<HttpRequest, "headers" | "address">,
  status: number,
  incomplete?: Shortfall,
) => void;

export function linesTo(log: Log): WriteLine {
  return (line) => log.info("request", line);
}

/** There are no `settings` where they could not be read. Undefined if they turn these lines off. */
export function requestLogger(settings: Settings | undefined, write: WriteLine): LogRequest | undefined {
  if (settings?.logRequests === false) return undefined;
  const proxies = settings?.security.trustedProxies ?? 0;
  return (log, request, status, incomplete) =>
    write(log.line(status, proxies > 0 ? clientAddress(request, proxies) : request.address, incomplete));
}
