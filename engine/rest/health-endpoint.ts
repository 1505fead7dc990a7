import { json } from "../http/messages.js";
import { ApiError, TABLES_DO_NOT_FIT } from "../model/errors.js";
import type { Engine } from "../records/context.js";
import type { Endpoint } from "./endpoint.js";
import { readQuery } from "./query.js";

/** With `?deep=true` it asks the database whether its tables still fit this code. */
export function healthEndpoint(): Endpoint {
  let underWay: Promise<boolean> | undefined;
  let lastReasons = "";

  async function fits({ db, model, log }: Engine): Promise<boolean> {
    const { misfitsOfModel } = await import("../db/migrations/fit.js");
    const reasons = (await misfitsOfModel(db, model)).map(({ reason }) => reason).join(" ");
    // Names go to the log alone, and only once: anyone may call this, as often as they like.
    if (reasons && reasons !== lastReasons) log.error("The database's tables do not fit this code.", { reasons });
    lastReasons = reasons;
    return !reasons;
  }

  return {
    method: "GET",
    path: "/health",
    anonymous: true,
    async respond({ request, runtime }) {
      const outage = runtime.engine.db.outage?.();
      if (outage) throw outage;
      if (readQuery(request.query, ["deep"]).flag("deep")) {
        // Callers share a check, so that a flood of them takes one connection.
        underWay ??= fits(runtime.engine).finally(() => (underWay = undefined));
        if (!(await underWay)) throw new ApiError("UNAVAILABLE", TABLES_DO_NOT_FIT);
      }
      return json(200, { status: "ok" });
    },
  };
}
