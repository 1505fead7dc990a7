import { readSettings } from "../config/read-settings.js";
import type { Environment, Settings } from "../config/settings.js";
import { SetupError } from "../model/errors.js";

/** From the options alone. Even those may be a copy of the real environment, so only `databaseUrl` names a database. */
export function testSettings(dataDir: string, given: Environment = {}, databaseUrl?: string): Settings {
  const env = { ...given, DATA_DIR: dataDir };
  const settings = readSettings(env);
  if (settings.database.driver !== "embedded")
    throw new SetupError("openApp's env names a database. Remove it, and give one that is for tests as databaseUrl.");
  if (settings.bucket)
    throw new SetupError("openApp's env names a bucket. Remove it: a test's files go into a folder.");
  return databaseUrl ? readSettings({ ...env, DATABASE_URL: databaseUrl }) : settings;
}
