import type { Command } from "commander";
import { readSettings } from "../engine/config/read-settings.js";
import { openDatabase } from "../engine/db/drivers/open-database.js";
import { LambdaWaker } from "../engine/host/lambda/jobs/lambda-waker.js";
import type { RuntimeParts } from "../engine/runtime.js";
import { environmentOf } from "./environment.js";
import { stageEnvironment } from "./stage.js";
import { terminalLog as log } from "./terminal-log.js";

/** The database that the settings name, or with `--stage` that of a deployed stage. */
export async function withDatabase<T>(
  command: Command,
  work: (parts: Omit<RuntimeParts, "app">) => Promise<T>,
): Promise<T> {
  const local = environmentOf(command);
  const env = await stageEnvironment(command, local);
  const settings = readSettings(env);
  // A stage's worker sleeps until it is woken. A server's finds the jobs by itself.
  const waker = env === local ? undefined : new LambdaWaker(env, settings, log);
  const db = await openDatabase(settings.database, log);
  try {
    return await work({ db, settings, log, waker });
  } finally {
    await waker?.flush();
    await db.close();
  }
}
