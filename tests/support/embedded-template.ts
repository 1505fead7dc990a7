import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { readSettings } from "../../engine/config/read-settings.js";
import { openDatabase } from "../../engine/db/drivers/open-database.js";
import { jsonLog } from "../../engine/log.js";

const MODULES = fileURLToPath(new URL("../../node_modules", import.meta.url));

/** Unless the folder exists, has `fill` write it. It appears only when it is whole. */
export async function makeOnce(folder: string, fill: (draft: string) => Promise<void>): Promise<string> {
  if (existsSync(folder)) return folder;
  mkdirSync(dirname(folder), { recursive: true });
  const draft = mkdtempSync(`${folder}-draft-`);
  try {
    await fill(draft);
    renameSync(draft, folder);
  } catch (error) {
    // Another worker may have got there first.
    if (!existsSync(folder)) throw error;
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
  return folder;
}

/** Creating a database takes seconds and copying one does not, so an empty one is kept between runs. */
export async function cloneEmbeddedTemplate(dataDir: string): Promise<void> {
  const { version } = JSON.parse(readFileSync(join(MODULES, "@electric-sql/pglite/package.json"), "utf8"));
  const folder = join(MODULES, `.cache/haricot/empty-${version}`);
  await makeOnce(folder, async (draft) => {
    const database = await openDatabase(readSettings({ DATA_DIR: draft }).database, jsonLog(console.log));
    await database.close();
  });
  cpSync(join(folder, "db"), join(dataDir, "db"), { recursive: true });
}
