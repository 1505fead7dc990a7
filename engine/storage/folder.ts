import { randomUUID } from "node:crypto";
import { createReadStream } from "node:fs";
import { link, mkdir, open, readdir, rm, stat, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { checkedKey, type Storage, TEMPORARY, TEMPORARY_DAYS } from "./storage.js";

const DAY_MS = 86_400_000;
const PAUSE_MS = 60 * 60_000;
export const OWNER_ONLY = { recursive: true, mode: 0o700 };

/** Undefined when the step fails with that code. */
export function unless<T>(code: string, step: Promise<T>): Promise<T | undefined> {
  return step.catch((error: unknown) => {
    if ((error as NodeJS.ErrnoException).code !== code) throw error;
    return undefined;
  });
}

async function removeOld(folder: string): Promise<void> {
  for (const path of (await readdir(folder)).map((name) => join(folder, name))) {
    const found = await unless("ENOENT", stat(path));
    if (found && found.mtimeMs < Date.now() - TEMPORARY_DAYS * DAY_MS) await rm(path, { force: true });
  }
}

/** Opened at the first read, so that a body that nobody reads holds no file. */
async function* bytesOf(path: string, first: number): AsyncIterable<Uint8Array> {
  yield* createReadStream(path, { end: first - 1 });
}

export function folderStorage(root: string): Storage {
  const pathOf = (key: string): string => join(root, checkedKey(key));
  const temporary = join(root, TEMPORARY);
  let dueAt = 0;

  return {
    async write(key, bytes) {
      const [path, partial] = [pathOf(key), join(temporary, `${randomUUID()}.part`)];
      for (const folder of [temporary, dirname(path)]) await mkdir(folder, OWNER_ONLY);
      if (Date.now() >= dueAt) {
        dueAt = Date.now() + PAUSE_MS;
        await removeOld(temporary);
      }
      const file = await open(partial, "wx", 0o600);
      try {
        await writeFile(file, bytes);
        await file.sync();
        // Unlike a rename, a link never replaces a file.
        const linked = link(partial, path).then(() => true);
        return (await unless("EEXIST", linked)) ?? false;
      } finally {
        await file.close();
        await rm(partial, { force: true });
      }
    },
    async read(key, first = Infinity) {
      const path = pathOf(key);
      const found = await unless("ENOENT", stat(path));
      return found && { size: found.size, body: bytesOf(path, first) };
    },
    remove: async (key) => rm(pathOf(key), { force: true }),
  };
}
