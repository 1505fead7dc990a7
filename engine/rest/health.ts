import type { Call } from "../http/call.js";
import { tablesOf } from "../http/feature.js";
import { type HttpResponse, json } from "../http/messages.js";
import type { Runtime } from "../http/runtime.js";
import type { Log } from "../log.js";
import { hasDerived } from "../model/derived.js";
import { apiError } from "../model/message.js";
import { TABLES_DO_NOT_FIT } from "../records/to-api-error.js";
import { readQuery } from "./query.js";

const underWay = new WeakMap<Runtime, Promise<boolean>>();
const lastReasons = new WeakMap<Runtime, string>();

async function tablesFit(runtime: Runtime, log: Log): Promise<boolean> {
  const { db, model } = runtime.engine;
  const { misfitsOfModel } = await import("../db/migrations/fit.js");
  const misfits = (await misfitsOfModel(db, model, tablesOf(runtime.features))).map(({ reason }) => reason);
  if (misfits.length === 0 && hasDerived(model))
    misfits.push(...(await (await import("../totals/check-formulas.js")).formulaProblems(db, model)));
  const reasons = misfits.join(" ");
  // Names go to the log alone, and only once: anyone may call this, as often as they like.
  if (reasons && reasons !== lastReasons.get(runtime))
    log.error("The database's tables do not fit this code.", { reasons });
  lastReasons.set(runtime, reasons);
  return !reasons;
}

/** With `?deep=true` it asks the database whether its tables still fit this code. */
export async function health({ request, runtime, log }: Call): Promise<HttpResponse> {
  const outage = runtime.engine.db.outage?.();
  if (outage) throw outage;
  if (readQuery(request.query, ["deep"]).flag("deep")) {
    // Callers share a check, so that a flood of them takes one connection.
    const check = underWay.get(runtime) ?? tablesFit(runtime, log).finally(() => underWay.delete(runtime));
    underWay.set(runtime, check);
    if (!(await check)) throw apiError("UNAVAILABLE", TABLES_DO_NOT_FIT);
  }
  return json(200, { status: "ok" });
}
