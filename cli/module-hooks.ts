// Has Node load an application's files one by one, as they would be found and compiled for `haricot start`. Each file is
// then one module, so a test and the application share their classes.
import { statSync } from "node:fs";
import { readFile } from "node:fs/promises";
import type { LoadHook, ResolveHook } from "node:module";
import { fileURLToPath, pathToFileURL } from "node:url";
import { compiled, entryOf, OWN_IMPORT, SHARED_IMPORT } from "../infra/bundle/compile.js";
import { compileInProject } from "../infra/bundle/own-location.js";
import { builtFile } from "../infra/package-files.js";

const TYPESCRIPT = /\.m?tsx?$/;
const ENDINGS = [".tsx", ".ts", ".js", ".json"];
const OWN_FOLDER = pathToFileURL(builtFile("")).href;

const isInProject = (url = ""): boolean =>
  url.startsWith("file:") && !url.includes("/node_modules/") && !url.startsWith(OWN_FOLDER);

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** `./note.js` and `./note` both name note.ts, and a folder names its index. */
function sourceOf(url: URL): string {
  const path = fileURLToPath(url);
  const rewritten = [path.replace(/\.(m?)js$/, ".$1ts"), path.replace(/\.jsx?$/, ".tsx")];
  const completed = [path, `${path}/index`].flatMap((start) => ENDINGS.map((ending) => start + ending));
  const found = [path, ...rewritten, ...completed].find(isFile);
  return found ? pathToFileURL(found).href + url.search + url.hash : url.href;
}

export const resolve: ResolveHook = (specifier, context, next) => {
  const { parentURL } = context;
  if (!isInProject(parentURL)) return next(specifier, context);
  // The application must declare into the very engine that runs it.
  if (OWN_IMPORT.test(specifier) || specifier === "haricot/testing")
    return next(`${OWN_FOLDER}${entryOf(specifier)}.js`, context);
  if (SHARED_IMPORT.test(specifier)) return next(specifier, { ...context, parentURL: import.meta.url });
  return next(/^(\.\.?(\/|$)|\/|file:)/.test(specifier) ? sourceOf(new URL(specifier, parentURL)) : specifier, context);
};

export const load: LoadHook = async (url, context, next) => {
  const path = isInProject(url) ? fileURLToPath(url) : "";
  // Node itself asks for `with { type: "json" }`, and `haricot start` does not.
  const isBareJson = path.endsWith(".json") && context.importAttributes?.type === undefined;
  if (!TYPESCRIPT.test(path) && !isBareJson) return next(url, context);
  const { code } = await compiled(path, compileInProject(await readFile(path, "utf8"), path));
  return { format: "module", source: code, shortCircuit: true };
};
