// What is done to the application's and the engine's own files as they enter a bundle.
import { readFile } from "node:fs/promises";
import { isBuiltin } from "node:module";
import { resolve, sep } from "node:path";
import { type Loader, type Metafile, type Plugin, transform } from "esbuild";
import { packageFile } from "../package-files.js";
import { COMPILE_OPTIONS, OWN_IMPORT, SHARED_IMPORT } from "./compile.js";
import { locatedOnLambda, OWN_LOCATION, SOURCE_FILE } from "./own-location.js";

export const isEngine = (path: string): boolean => path.startsWith(packageFile("engine") + sep);
// esbuild lists its own helpers as <runtime>, and imports of types alone as external.
const isOtherPackage = (path: string): boolean =>
  !/^[.<]/.test(path) && !isBuiltin(path) && !OWN_IMPORT.test(path) && !SHARED_IMPORT.test(path);

/** Whether the application has more than TypeScript of its own: JavaScript, or a package that is not Haricot's. */
export function bringsOtherCode({ inputs }: Metafile, folder: string): boolean {
  return Object.entries(inputs).some(
    ([file, { imports }]) =>
      !isEngine(resolve(folder, file)) &&
      (!/\.(ts|json)$/.test(file) || imports.some(({ path, external }) => external && isOtherPackage(path))),
  );
}

/**
 * The application's classes keep their names. And all that a function always loads stays in one file: esbuild makes a
 * file for each set of importers, which gives dozens, but once every module that is loaded with import() also imports
 * the entry, the sets are one.
 */
export function sourceFiles({ inputs }: Metafile, folder: string, entry: string, hasAssets: boolean): Plugin {
  const own = new Set(Object.keys(inputs).map((file) => resolve(folder, file)));
  const lazy = Object.values(inputs)
    .flatMap(({ imports }) => imports)
    .filter(({ kind, external }) => kind === "dynamic-import" && !external)
    .map(({ path }) => resolve(folder, path));
  const { keepNames, tsconfigRaw } = COMPILE_OPTIONS;
  const loader: Loader = "ts";
  return {
    name: "source-files",
    setup(plugin) {
      plugin.onLoad({ filter: hasAssets ? SOURCE_FILE : /\.ts$/ }, async ({ path }) => {
        if (!own.has(path)) return undefined;
        const source = await readFile(path, "utf8");
        const isTypeScript = path.endsWith(".ts");
        const core = isTypeScript && lazy.includes(path) ? `\n;import ${JSON.stringify(resolve(folder, entry))};` : "";
        if (hasAssets && !isEngine(path) && OWN_LOCATION.test(source))
          return { contents: (await locatedOnLambda(source, path, folder)) + core, loader: "js" };
        if (!isTypeScript) return undefined;
        const code = isEngine(path) ? source : (await transform(source, { loader, keepNames, tsconfigRaw })).code;
        return { contents: code + core, loader };
      });
    },
  };
}
