// What `haricot check` asks of a server. They are no part of the API, and so not in the OpenAPI document.
import type { Endpoint } from "./endpoint.js";

const METHODS = ["GET", "POST", "PUT", "PATCH", "DELETE"] as const;

export const CHECK_ENDPOINTS: readonly Endpoint[] = [
  ...METHODS.map((method): Endpoint => ({
    method,
    path: "/-/check/echo/:segment",
    anonymous: true,
    respond: async (call, { segment = "" }) => (await import("./check/echo.js")).echo(call, segment),
  })),
  {
    method: "GET",
    path: "/-/check/database/:trial",
    respond: async ({ context }, { trial = "" }) => (await import("./check/trials.js")).runTrial(context, trial),
  },
];
