// `handler: haricot/worker.handler` needs no file in the project, so that an older project adds the worker in one step.
import { join, resolve } from "node:path";
import type { Plugin } from "esbuild";

export const WORKER_ENTRY = "haricot/worker";

const SOURCE = `import { workerFunction } from "haricot/lambda";
import app from "../schema/index.js";
export const handler = workerFunction(app);`;

export function builtInWorker(folder: string): Plugin {
  const entry = join(folder, WORKER_ENTRY);
  return {
    name: "built-in-worker",
    setup(plugin) {
      plugin.onResolve({ filter: /haricot[\\/]worker$/ }, ({ path }) =>
        resolve(folder, path) === entry ? { path: `${entry}.ts` } : undefined,
      );
      // Its folder does not exist, so the import is found from one beside it.
      plugin.onLoad({ filter: /haricot[\\/]worker\.ts$/ }, ({ path }) =>
        path === `${entry}.ts` ? { contents: SOURCE, loader: "ts", resolveDir: join(folder, "schema") } : undefined,
      );
    },
  };
}
