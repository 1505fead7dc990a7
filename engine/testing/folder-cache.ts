// Folders that are slow to make and quick to copy. Test files run in parallel processes, so a folder appears and
// disappears only by being renamed.
import fs from "node:fs";
import { join } from "node:path";

const KEPT = 6;
/** Another process may be about to copy a folder that is newer, or still be writing it. */
const IN_USE_MS = 10 * 60_000;
const DRAFT = "draft-";

export const removeFolder = (folder: string): void =>
  fs.rmSync(folder, { recursive: true, force: true, maxRetries: 3 });

/** Throws if a file vanishes on the way. */
function copyFolder(from: string, to: string): void {
  fs.mkdirSync(to, { recursive: true, mode: 0o700 });
  for (const entry of fs.readdirSync(from, { withFileTypes: true })) {
    const [source, target] = [join(from, entry.name), join(to, entry.name)];
    if (entry.isDirectory()) copyFolder(source, target);
    else fs.copyFileSync(source, target, fs.constants.COPYFILE_FICLONE);
  }
}

export class FolderCache {
  constructor(private readonly home: string) {}

  /** False if there is none of that name. */
  restore(name: string, target: string): boolean {
    const kept = join(this.home, name);
    try {
      fs.utimesSync(kept, new Date(), new Date());
      copyFolder(kept, target);
      return true;
    } catch {
      removeFolder(target);
      return false;
    }
  }

  /** Keeps a copy if it can: the project may be read-only, or another process may have got there first. */
  keep(name: string, source: string): void {
    let draft: string | undefined;
    try {
      fs.mkdirSync(this.home, { recursive: true });
      draft = fs.mkdtempSync(join(this.home, DRAFT));
      copyFolder(source, draft);
      fs.renameSync(draft, join(this.home, name));
      this.#prune();
    } catch {
      if (draft) removeFolder(draft);
    }
  }

  #prune(): void {
    const all = fs.readdirSync(this.home).map((name) => ({ name, usedAt: fs.statSync(join(this.home, name)).mtimeMs }));
    for (const [place, { name, usedAt }] of all.toSorted((a, b) => b.usedAt - a.usedAt).entries()) {
      if ((place < KEPT && !name.startsWith(DRAFT)) || Date.now() - usedAt < IN_USE_MS) continue;
      const doomed = join(this.home, `${DRAFT}${process.pid}-${place}`);
      fs.renameSync(join(this.home, name), doomed);
      removeFolder(doomed);
    }
  }
}
