// What `haricot check` asks of a server. It is no part of the API.
import type { Method } from "../app/route.js";
import type { Endpoint } from "../http/endpoint.js";
import type { Feature } from "../http/feature.js";

const echo = (method: Method): Endpoint => ({
  method,
  path: "/-/check/echo/:segment",
  anonymous: true,
  undocumented: true,
  respond: async (call, { segment = "" }) => (await import("./echo.js")).echo(call, segment),
});

export const CHECK: Feature = {
  endpoints: {
    ...Object.fromEntries((["GET", "POST", "PUT", "PATCH", "DELETE"] as const).map((method) => [method, echo(method)])),
    trial: {
      method: "GET",
      path: "/-/check/database/:trial",
      undocumented: true,
      respond: async ({ context }, { trial = "" }) => (await import("./trials.js")).runTrial(context, trial),
    },
  },
};
