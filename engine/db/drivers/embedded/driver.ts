import { resolve } from "node:path";
import type { EmbeddedSettings } from "../../../config/settings.js";
import type { Log } from "../../../log.js";
import { SetupError } from "../../../model/errors.js";
import type { Database } from "../../database.js";
import { postgres } from "../../dialects/postgres.js";
import { messageOf } from "../connection.js";
import { pooledDatabase } from "../pooled-database.js";
import { EmbeddedFailure } from "./postgres.js";
import { adviceOn, databaseFolderIn, ensureDatabaseFolder, prepareDataDir } from "./folder.js";
import { lockFolder } from "./lock.js";
import { Supervisor } from "./supervisor.js";
import { tidyIfDue } from "./upkeep.js";

const SHORTEST_WAIT_MS = 30_000;
const UPKEEP_INTERVAL_MS = 60_000;

export async function openEmbedded(settings: EmbeddedSettings, log: Log): Promise<Database> {
  const dataDir = resolve(settings.dataDir);
  prepareDataDir(dataDir);
  const unlock = await lockFolder(dataDir);
  try {
    const folder = await ensureDatabaseFolder(dataDir);
    const supervisor = new Supervisor(folder, log);
    await supervisor.session();
    // As a pool of one, so that a transaction has the session to itself.
    const database = pooledDatabase(postgres, {
      size: 1,
      waitMs: Math.max(settings.statementTimeoutMs, SHORTEST_WAIT_MS),
      connect: () => supervisor.session(),
    });

    let closing: Promise<void> | undefined;
    const upkeep = setInterval(() => {
      tidyIfDue(database).catch((error: unknown) => {
        if (!closing) log.warn("The embedded database could not be tidied.", { cause: messageOf(error) });
      });
    }, UPKEEP_INTERVAL_MS).unref();

    async function close(): Promise<void> {
      clearInterval(upkeep);
      await database.close();
      await supervisor.stop().finally(unlock);
    }
    return { ...database, embedded: true, outage: () => supervisor.outage, close: () => (closing ??= close()) };
  } catch (error) {
    await unlock();
    const failure = error instanceof EmbeddedFailure ? error : new EmbeddedFailure(messageOf(error));
    if (failure !== error && !failure.diskFull) throw error;
    throw new SetupError(adviceOn(databaseFolderIn(dataDir), failure));
  }
}
