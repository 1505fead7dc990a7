import { existsSync, statSync } from "node:fs";
import { mkdir, mkdtemp, realpath, rm, symlink } from "node:fs/promises";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { build, type BuildOptions, type Plugin } from "esbuild";
import type { App } from "../engine/app.js";
import type { ScriptContext } from "../engine/app/script.js";
import { SetupError } from "../engine/model/errors.js";
import { didYouMean, quote } from "../engine/model/suggest.js";
import { COMPILE_OPTIONS, compiled, entryOf, OWN_IMPORT, SHARED_IMPORT } from "../infra/bundle/compile.js";
import { locatedInProject, SOURCE_FILE } from "../infra/bundle/own-location.js";
import { builtFile, packageFile, readManifest } from "../infra/package-files.js";
import { terminalLog as log } from "./terminal-log.js";

export const APP_ENTRY = "schema/index.ts";
export const hasOwnApp = (): boolean => existsSync(APP_ENTRY);

export type Script = (context: ScriptContext) => unknown;

interface Loaded {
  readonly default: App;
  readonly script?: { readonly default?: unknown };
}

const urlOf = (ownImport: string): string => pathToFileURL(builtFile(`${entryOf(ownImport)}.js`)).href;

/** The application must declare into the very engine that runs it, whatever its own folder has installed. */
const sameEngine: Plugin = {
  name: "same-engine",
  setup(plugin) {
    const external = (path: string): { path: string; external: true } => ({ path, external: true });
    plugin.onResolve({ filter: OWN_IMPORT }, ({ path }) => external(urlOf(path)));
    plugin.onResolve({ filter: SHARED_IMPORT }, ({ path }) => external(import.meta.resolve(path)));
  },
};

/** npm gives Haricot a copy of its own when the project has a release outside Haricot's range. */
function warnOfTwoGraphqls(): void {
  const own = createRequire(import.meta.url);
  const isShared = (peer: string): boolean =>
    createRequire(own.resolve(peer)).resolve("graphql") === own.resolve("graphql");
  if (["@apollo/server", "type-graphql"].every(isShared)) return;
  const { version } = readManifest(own.resolve("graphql/package.json"));
  log.warn(`Two copies of graphql are installed, so the GraphQL API will fail. Run: npm install -E graphql@${version}`);
}

const temporaryFolder = (): Promise<string> => mkdtemp(join(tmpdir(), "haricot-"));

/** A folder from which the application's own imports are found. */
async function folderInProject(): Promise<string> {
  const cache = resolve("node_modules/.cache/haricot");
  try {
    await mkdir(cache, { recursive: true });
    // The source map's paths are relative, and Node follows them from the real folder.
    return await realpath(await mkdtemp(join(cache, "app-")));
  } catch {
    // In a container the project is often read-only.
    const folder = await temporaryFolder();
    await symlink(resolve("node_modules"), join(folder, "node_modules"), "junction");
    return folder;
  }
}

/** The compiler cannot see into the engine, so a wrong name is found only by Node, whose message names no file of the user's. */
async function explainImport(subject: string, error: unknown): Promise<never> {
  const missing = /module '(file:.+)' does not provide an export named '(.+)'/.exec(String(error));
  const own = ["haricot", "haricot/graphql", "haricot/lambda"].find((name) => urlOf(name) === missing?.[1]);
  if (!missing?.[2] || !own) throw error;
  const known = Object.keys((await import(urlOf(own))) as object);
  const hint = didYouMean(missing[2], known) || ` It has: ${known.join(", ")}.`;
  throw new SetupError(`${subject} imports ${missing[2]}, which "${own}" does not export.${hint}`);
}

/** `subject` is what an error calls the code. */
async function load(subject: string, entry: BuildOptions, folder: string): Promise<Loaded> {
  try {
    const outfile = join(folder, "app.mjs");
    const options = { ...entry, outfile, plugins: [sameEngine, locatedInProject] };
    await compiled(subject, build({ ...COMPILE_OPTIONS, ...options, packages: "external", sourcemap: "inline" }));
    // Stacks then name the application's own files and lines, and not the bundle's, which is gone by then.
    process.setSourceMapsEnabled(true);
    const loaded = (await import(pathToFileURL(outfile).href).catch((error: unknown) =>
      explainImport(subject, error),
    )) as Partial<Loaded>;
    if (!loaded.default?.model)
      throw new SetupError(`${APP_ENTRY} must end with: export default defineApp({ resources: […] });`);
    return loaded as Loaded;
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

const loadSchema = async (entry: string, folder: string): Promise<App> =>
  (await load("The schema", { entryPoints: [entry] }, folder)).default;

/** Compiles and loads the application in the current folder, or else the sample. */
export async function loadApp(): Promise<App> {
  warnOfTwoGraphqls();
  if (hasOwnApp()) return loadSchema(resolve(APP_ENTRY), await folderInProject());
  if (existsSync("schema")) throw new SetupError(`There is no ${APP_ENTRY}, which must export the application.`);
  log.info(`There is no ${APP_ENTRY} here, so this is the sample. Make a project of your own with haricot init DIR.`);
  return loadSchema(packageFile(APP_ENTRY), await temporaryFolder());
}

/** A script may be CommonJS, whose calls of `require` stay in the bundle. */
const REQUIRE = 'const require = (await import("node:module")).createRequire(import.meta.url);';

/** In one bundle with the application, so that the classes, jobs and services that it imports are the application's own. */
export async function loadScript(file: string): Promise<{ app: App; script: Script }> {
  if (!statSync(file, { throwIfNoEntry: false })?.isFile()) throw new SetupError(`There is no file ${quote(file)}.`);
  if (!SOURCE_FILE.test(file)) throw new SetupError(`${quote(file)} is neither TypeScript nor JavaScript.`);
  const [schema, own] = [APP_ENTRY, file].map((path) => JSON.stringify(resolve(path)));
  const contents = `export { default } from ${schema}; export * as script from ${own};`;
  const entry = { stdin: { contents, resolveDir: resolve() }, banner: { js: REQUIRE } };
  const { default: app, script } = await load("The script or the schema", entry, await folderInProject());
  if (typeof script?.default === "function") return { app, script: script.default as Script };
  throw new SetupError(
    `${file} must export a function as its default: export default async function ({ records, args }) {}`,
  );
}
