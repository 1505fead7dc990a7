import type { DatabaseSettings } from "../../config/settings.js";
import type { Log } from "../../log.js";
import type { Database } from "../database.js";
import { withSqlLog } from "./sql-log.js";

async function openDriver(settings: DatabaseSettings, log: Log): Promise<Database> {
  switch (settings.driver) {
    case "embedded":
      return (await import("./embedded/driver.js")).openEmbedded(settings, log);
    case "data-api":
      return (await import("./data-api/driver.js")).openDataApi(settings);
    case "tcp":
      return (await import("./tcp/driver.js")).openTcp(settings, log);
  }
}

/** Loads only the driver in use. A server is first contacted by the first statement. */
export async function openDatabase(settings: DatabaseSettings, log: Log): Promise<Database> {
  const database = await openDriver(settings, log);
  return settings.logSql ? withSqlLog(database, log) : database;
}
