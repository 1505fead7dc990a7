import type { DatabaseSettings } from "../../config/settings.js";
import type { Log } from "../../log.js";
import { loadSpans } from "../../monitoring/tracing.js";
import type { CurrentCutoff } from "../cutoff.js";
import type { Database } from "../database.js";
import { awaitedByHost } from "./awaited.js";
import { withSqlLog } from "./sql-log.js";

async function openDriver(settings: DatabaseSettings, log: Log, cutoff?: CurrentCutoff): Promise<Database> {
  switch (settings.driver) {
    case "embedded":
      return (await import("./embedded/driver.js")).openEmbedded(settings, log);
    case "data-api":
      return (await import("./data-api/driver.js")).openDataApi(settings, cutoff);
    case "tcp":
      return (await import("./tcp/driver.js")).openTcp(settings, log, cutoff);
  }
}

async function traced(database: Database, settings: DatabaseSettings, log: Log): Promise<Database> {
  const spans = await loadSpans();
  if (!spans) return database;
  spans.warnIfRefused(log);
  return (await import("./statement-spans.js")).withSpans(database, settings, spans);
}

/** Loads only the driver in use. A server is first contacted by the first statement. */
export async function openDatabase(settings: DatabaseSettings, log: Log, cutoff?: CurrentCutoff): Promise<Database> {
  const driver = await openDriver(settings, log, cutoff);
  const database = await traced(cutoff ? awaitedByHost(driver, cutoff) : driver, settings, log);
  return settings.logSql ? withSqlLog(database, log) : database;
}
