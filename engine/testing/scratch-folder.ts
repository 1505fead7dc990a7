import { mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { removeFolder } from "./folder-cache.js";

const inUse = new Set<string>();

function removeAll(): void {
  for (const folder of inUse) removeFolder(folder);
}

/** It is also removed at exit, for a test that fails before it closes its application. */
export function scratchFolder(): { readonly path: string; remove(): void } {
  const path = mkdtempSync(join(tmpdir(), "haricot-test-"));
  if (inUse.add(path).size === 1) process.on("exit", removeAll);
  return {
    path,
    remove() {
      removeFolder(path);
      if (inUse.delete(path) && inUse.size === 0) process.off("exit", removeAll);
    },
  };
}
