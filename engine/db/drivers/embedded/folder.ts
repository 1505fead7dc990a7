import fs from "node:fs";
import { join } from "node:path";
import { SetupError } from "../../../model/errors.js";
import { type EmbeddedFailure, EmbeddedPostgres } from "./postgres.js";

/** The major version inside PGlite. PostgreSQL cannot read the files of another. */
const POSTGRES_VERSION = "19";

export const databaseFolderIn = (dataDir: string): string => join(dataDir, "db");

/** What the operator can do about an engine that does not run. */
export function adviceOn(folder: string, { diskFull, message }: EmbeddedFailure): string {
  return diskFull
    ? `The disk that holds ${folder} is full (${message}): free some space on it, and delete nothing inside that folder.`
    : `The embedded database in ${folder} did not start (${message}): if that cannot be mended, restore it from a copy, or set DATA_DIR to another folder.`;
}

export function prepareDataDir(dataDir: string): void {
  try {
    fs.mkdirSync(dataDir, { recursive: true, mode: 0o700 });
    fs.accessSync(dataDir, fs.constants.R_OK | fs.constants.W_OK | fs.constants.X_OK);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw new SetupError(`The data folder ${dataDir} cannot be written (${code}): set DATA_DIR to a folder that can.`);
  }
  try {
    // A folder that holds other things keeps its permissions; the database inside it is private either way.
    if (fs.readdirSync(dataDir).length === 0) fs.chmodSync(dataDir, 0o700);
  } catch {
    // A mounted volume may belong to someone else.
  }
}

function checkVersion(folder: string): void {
  const file = join(folder, "PG_VERSION");
  if (!fs.existsSync(file)) {
    throw new SetupError(`${folder} is not an embedded database: move it away, or set DATA_DIR to another folder.`);
  }
  const version = fs.readFileSync(file, "utf8").trim();
  if (version === POSTGRES_VERSION) return;
  throw new SetupError(
    `${folder} was made by PostgreSQL ${version}, and this Haricot embeds PostgreSQL ${POSTGRES_VERSION}: open it with the Haricot that made it, or set DATA_DIR to another folder.`,
  );
}

/** The database's folder. A new one is made under another name and renamed, so that it is never there half made. */
export async function ensureDatabaseFolder(dataDir: string): Promise<string> {
  const folder = databaseFolderIn(dataDir);
  if (!fs.existsSync(folder)) {
    const partial = join(dataDir, "db.new");
    fs.rmSync(partial, { recursive: true, force: true });
    fs.mkdirSync(partial, { mode: 0o700 });
    try {
      await (await EmbeddedPostgres.start(partial)).stop();
      fs.chmodSync(partial, 0o700);
      fs.renameSync(partial, folder);
    } finally {
      // If the disk has filled up, removing the partial database frees it again.
      fs.rmSync(partial, { recursive: true, force: true });
    }
  }
  checkVersion(folder);
  return folder;
}
