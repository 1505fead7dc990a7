import type { Overrides } from "./data-migrations/pending.js";
import type { Database } from "./db/database.js";
import type { ReviewData } from "./db/migrations/data-stage.js";
import { LOCK_WAIT_MS, migrate, type MigrateOptions, type MigrationReport } from "./db/migrations/migrate.js";
import { OPTIONAL_TABLES, systemTablesOf } from "./features.js";
import { followRenames } from "./files/holders.js";
import type { Engine } from "./records/context.js";
import { createRuntime, type RuntimeParts } from "./runtime.js";

export type AppMigrateOptions = Overrides &
  Omit<MigrateOptions, "log" | "systemTables" | "optionalTables" | "reviewData">;

async function dataStageFor(parts: RuntimeParts, options: AppMigrateOptions): Promise<ReviewData | undefined> {
  const { app, db, log } = parts;
  const { migrations } = app;
  const { skip = [], redo = [], lockWaitMs = LOCK_WAIT_MS } = options;
  if (migrations.length + skip.length + redo.length === 0) return undefined;
  const openEngine = async (leased: Database): Promise<Engine> => {
    await followRenames(db, app.model);
    const runtime = createRuntime({ ...parts, db: leased });
    await runtime.ready?.();
    return runtime.engine;
  };
  const { dataStageOf } = await import("./data-migrations/stage.js");
  return dataStageOf({ migrations, skip, redo, db, log, lockWaitMs, openEngine });
}

/** Every command migrates through this, so that none tightens or drops what a pending data migration needs. */
export async function migrateApp(parts: RuntimeParts, options: AppMigrateOptions): Promise<MigrationReport> {
  const { app, db, log } = parts;
  const reviewData = await dataStageFor(parts, options);
  const tables = { systemTables: systemTablesOf(app), optionalTables: OPTIONAL_TABLES };
  return migrate(db, app.model, { ...options, ...tables, log, reviewData });
}
