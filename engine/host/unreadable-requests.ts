import type { Server } from "node:http";
import { RequestLog, type RequestObservers } from "../http/request-log.js";
import type { LogRequest } from "./request-lines.js";

const STATUSES: Readonly<Record<string, number>> = {
  HPE_HEADER_OVERFLOW: 431,
  HPE_CHUNK_EXTENSIONS_OVERFLOW: 413,
  ERR_HTTP_REQUEST_TIMEOUT: 408,
};

/** A connection that ends in the middle of a request gets no response. */
const isMalformed = (code: string): boolean => code.startsWith("HPE_") && code !== "HPE_INVALID_EOF_STATE";

/** Node itself answers what it cannot parse, and then ends the socket with the error. The method and path are unknown. */
export function logUnreadable(server: Server, observers: RequestObservers, logRequest: LogRequest): void {
  server.on("connection", (socket) => {
    const request = { method: "", path: "", headers: {}, address: socket.remoteAddress ?? "" };
    socket.on("error", ({ code = "" }: NodeJS.ErrnoException) => {
      const status = STATUSES[code] ?? (isMalformed(code) ? 400 : undefined);
      // Browsers open connections that they never use.
      if (status && socket.bytesRead > 0) logRequest(new RequestLog(observers, request), request, status);
    });
  });
}
