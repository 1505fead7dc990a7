import { dirname, join } from "node:path";
import { build, type OutputFile } from "esbuild";
import { packageFile } from "../package-files.js";
import { COMPILE_OPTIONS, compiled } from "./compile.js";
import { builtinsOnDemand, REQUIRE_BANNER } from "./resolvers.js";

const NAME = "hash-worker.mjs";

/** What hashes where that file is missing, which it never is in a bundle. It would bring all of hash-wasm. */
export const HASHING_WITHOUT_THREADS = packageFile("engine/auth/hashes/wasm-job.ts");

/** The code of the threads that hash passwords. No import leads to it: it must lie beside the file that starts them. */
export async function hashWorkerFor(files: readonly OutputFile[]): Promise<OutputFile[]> {
  const starter = files.find(({ text }) => text.includes(`"./${NAME}"`));
  if (!starter) return [];
  const bundling = build({
    ...COMPILE_OPTIONS,
    entryPoints: [packageFile(`engine/auth/hashes/${NAME}`)],
    outfile: join(dirname(starter.path), NAME),
    mainFields: ["module", "main"],
    minify: true,
    banner: { js: REQUIRE_BANNER },
    plugins: [builtinsOnDemand],
    write: false,
  });
  return (await compiled(NAME, bundling)).outputFiles;
}
