// In a bundle, import.meta.url is the bundle's. This gives each of the application's files its own again.
import { readFile } from "node:fs/promises";
import { dirname } from "node:path";
import { pathToFileURL } from "node:url";
import { type Loader, type Plugin, transform, type TransformOptions } from "esbuild";
import { COMPILE_OPTIONS } from "./compile.js";
import { pathIn } from "./path-in.js";

export const SOURCE_FILE = /\.[cm]?[jt]sx?$/;
export const OWN_LOCATION = /import\.meta\.(url|dirname|filename)\b|\b__(dir|file)name\b/;

export const loaderOf = (path: string): Loader => (/\.[cm]?([jt]sx?)$/.exec(path)?.[1] ?? "js") as Loader;

function withLocation(
  source: string,
  path: string,
  [url, folder, file]: readonly [string, string, string],
  more: TransformOptions,
): Promise<{ code: string }> {
  const { keepNames, tsconfigRaw } = COMPILE_OPTIONS;
  const define = {
    "import.meta.url": url,
    "import.meta.dirname": folder,
    __dirname: folder,
    "import.meta.filename": file,
    __filename: file,
  };
  return transform(source, { loader: loaderOf(path), sourcefile: path, keepNames, tsconfigRaw, define, ...more });
}

/** The file's place in the function's folder, where assets lie as they do in the project. */
export async function locatedOnLambda(source: string, path: string, project: string): Promise<string> {
  const inProject = JSON.stringify(pathIn(project, path));
  const banner = `var __ownFile = process.getBuiltinModule("path").resolve(process.env.LAMBDA_TASK_ROOT ?? "", ${inProject}),
    __ownFolder = process.getBuiltinModule("path").dirname(__ownFile),
    __ownUrl = process.getBuiltinModule("url").pathToFileURL(__ownFile).href;`;
  return (await withLocation(source, path, ["__ownUrl", "__ownFolder", "__ownFile"], { banner })).code;
}

const placesOf = (path: string): [string, string, string] => [
  JSON.stringify(pathToFileURL(path).href),
  JSON.stringify(dirname(path)),
  JSON.stringify(path),
];

/** One file as a module of its own, in syntax that this Node runs. */
export function compileInProject(source: string, path: string): Promise<{ code: string }> {
  return withLocation(source, path, placesOf(path), {
    format: "esm",
    target: `node${process.versions.node}`,
    sourcemap: "inline",
    sourcefile: pathToFileURL(path).href,
    ...(path.endsWith(".json") && { loader: "json" }),
  });
}

/** For an application that runs where its source lies. */
export const locatedInProject: Plugin = {
  name: "own-location",
  setup(plugin) {
    plugin.onLoad({ filter: SOURCE_FILE }, async ({ path }) => {
      const source = await readFile(path, "utf8");
      if (!OWN_LOCATION.test(source)) return undefined;
      // What cannot be parsed is left to the build, whose message names the file.
      const located = await withLocation(source, path, placesOf(path), { sourcemap: "inline" }).catch(() => undefined);
      return located && { contents: located.code, loader: "js" };
    });
  },
};
