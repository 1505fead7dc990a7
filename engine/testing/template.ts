// A new embedded database takes seconds to make, so it is copied. The copy holds tables and no records: whatever the
// application's own code could change is done anew at each open.
import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import { databaseFolderIn, ensureDatabaseFolder } from "../db/drivers/embedded/folder.js";
import { openDatabase } from "../db/drivers/open-database.js";
import { wantedTables } from "../db/migrations/wanted-tables.js";
import { systemTablesOf } from "../features.js";
import { migrateApp } from "../migrate-app.js";
import type { RuntimeParts } from "../runtime.js";
import { FolderCache } from "./folder-cache.js";

const digestOf = (...parts: unknown[]): string =>
  createHash("sha256").update(JSON.stringify(parts)).digest("hex").slice(0, 32);

/** Once built, this file names the rest of the engine by hashes of its content, so any change to Haricot shows here. */
function buildDigest(): string {
  const pglite = join(createRequire(import.meta.url).resolve("@electric-sql/pglite"), "../../package.json");
  return digestOf(readFileSync(new URL(import.meta.url), "utf8"), readFileSync(pglite, "utf8"));
}

/** In the nearest node_modules, which a project has even where its tests are run from a folder below. */
function cacheFolder(from = process.cwd()): string {
  for (let folder = from; folder !== resolve(folder, ".."); folder = resolve(folder, ".."))
    if (existsSync(join(folder, "node_modules"))) return join(folder, "node_modules/.cache/haricot/testing");
  return join(from, "node_modules/.cache/haricot/testing");
}

/** Puts a database into the data folder of the settings: with the application's tables, unless it has data migrations. */
export async function createFromTemplate(parts: Pick<RuntimeParts, "app" | "settings" | "log">): Promise<void> {
  const { app, settings, log } = parts;
  const [cache, folder, build] = [new FolderCache(cacheFolder()), databaseFolderIn(settings.dataDir), buildDigest()];
  const name = `app-${digestOf(build, wantedTables(app.model), systemTablesOf(app), settings.database.timeZone)}`;
  // Those are code, which no key can stand for, and they must meet a database that is new.
  const isCached = app.migrations.length === 0;
  if (isCached && cache.restore(name, folder)) return;
  if (!cache.restore(`empty-${build}`, folder))
    cache.keep(`empty-${build}`, await ensureDatabaseFolder(settings.dataDir));
  if (!isCached) return;
  const db = await openDatabase(settings.database, log);
  try {
    await migrateApp({ ...parts, db }, { mode: "start" });
  } finally {
    await db.close();
  }
  cache.keep(name, folder);
}
