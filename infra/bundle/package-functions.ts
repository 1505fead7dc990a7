import { mkdir, realpath, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { loadEnvironment } from "../../engine/config/load-environment.js";
import { SetupError } from "../../engine/model/errors.js";
import { didYouMean } from "../../engine/model/suggest.js";
import type { Framework } from "../framework.js";
import { AUTHORITIES_FILE } from "../stack/functions.js";
import type { StackDatabase } from "../stack/stack-database.js";
import { findAssets } from "./assets.js";
import { bundleFunction, type Bundle, type BundleOptions } from "./bundle-function.js";
import { externalFiles } from "./external-files.js";
import { entryFileOf } from "./handlers.js";
import { findPackage, manifestIn } from "./installed.js";
import { ALL_DRIVERS, DELIVERIES, REST_ROUTES, otherDrivers } from "./left-out.js";
import type { Files } from "./pages.js";
import { cpuOf } from "./platform.js";
import { privateFiles } from "./private-files.js";
import { EXTERNAL, listOf, readShipping } from "./shipping.js";
import { packageWarnings, sourceWarnings, unusedWarning } from "./warnings.js";
import { zipFunction } from "./zip.js";

const WITH_GRAPHQL = ["graphql", "live"];
const WITHOUT_GRAPHQL = ["rest", "exchange", "migrate", "deploy"];

/** The functions beyond Haricot's named ones whose needs are known, by their keys. */
export type Purposes = ReadonlyMap<string, "worker" | "app">;

interface Extras {
  readonly purposes?: Purposes;
  readonly workerFiles?: Files;
  /** Haricot's, of features that the application does not use. */
  readonly unusedModules?: readonly string[];
}

function enginePartsOf(
  name: string,
  hasRest: boolean,
  database: StackDatabase,
  purpose?: "worker" | "app",
): Pick<BundleOptions, "withGraphql" | "isOwn" | "leftOut"> {
  const withGraphql = !purpose && !WITHOUT_GRAPHQL.includes(name);
  const leftOut = [...otherDrivers(database), ...(name === "deploy" ? ALL_DRIVERS : [])];
  const isKnown = !withGraphql || WITH_GRAPHQL.includes(name);
  if (isKnown && name !== "rest" && hasRest) leftOut.push(...REST_ROUTES);
  if (isKnown && purpose !== "worker") leftOut.push(...DELIVERIES);
  return { withGraphql, isOwn: isKnown && purpose !== "app", leftOut };
}

/** The external packages that no function loads. One that is not even installed is a mistake. */
function unusedOf(folder: string, external: readonly string[], bundles: readonly Bundle[]): string[] {
  const unused = external.filter((name) => !bundles.some(({ loaded }) => loaded.has(name)));
  const missing = unused.find((name) => !findPackage(name, folder));
  if (missing === undefined) return unused;
  const { dependencies, devDependencies } = manifestIn(folder);
  const known = [
    ...bundles.flatMap(({ bundled }) => [...bundled.keys()]),
    ...Object.keys({ ...dependencies, ...devDependencies }),
  ];
  const hint = (!known.includes(missing) && didYouMean(missing, known)) || " Install it, or remove it from the list.";
  throw new SetupError(`${EXTERNAL} lists ${missing}, which is not installed.${hint}`);
}

/** Bundles and zips every Node function that brings no artefact of its own. */
export async function packageFunctions(
  { serviceDir, service }: Framework,
  database: StackDatabase,
  pages: Files,
  warn: (text: string) => void,
  { purposes, workerFiles, unusedModules = [] }: Extras = {},
): Promise<void> {
  const folder = await realpath(serviceDir);
  const shipping = readShipping(service.custom?.haricot);
  const { external, skipChecks } = shipping;
  const isPrivate = privateFiles(folder, loadEnvironment({ cwd: folder, env: process.env }).DATA_DIR);
  const patternsIn = (section?: { readonly patterns?: unknown }): string[] =>
    listOf("package.patterns", section?.patterns, "templates/**");

  const assetWarnings = new Set<string>();
  const bundling = Object.entries(service.functions).map(async ([name, config]) => {
    const { runtime = service.provider.runtime ?? "nodejs", architecture = service.provider.architecture } = config;
    const entry = entryFileOf(service, config);
    if (!entry) return [];
    // `deploy` runs none of the application's code.
    const patterns = [...(name === "deploy" ? [] : patternsIn(service.package)), ...patternsIn(config.package)];
    const assets = await findAssets(folder, patterns, isPrivate, (text) => assetWarnings.add(text));
    const parts = enginePartsOf(name, "rest" in service.functions, database, purposes?.get(name));
    // A function with a handler of the user's own may serve another application.
    const leftOut = [...parts.leftOut, ...(parts.isOwn ? unusedModules : [])];
    const bundle = await bundleFunction({ folder, entry, external, hasAssets: assets.length > 0, ...parts, leftOut });
    return [{ ...bundle, name, config, assets, platform: { cpu: cpuOf(architecture), runtime } }];
  });
  const functions = (await Promise.all(bundling)).flat();
  const unused = unusedOf(folder, external, functions);

  const authorities: Files = database.authorities ? { [AUTHORITIES_FILE]: database.authorities } : {};
  await mkdir(join(folder, ".serverless"), { recursive: true });
  for (const { name, config, files, assets, copies, platform } of functions) {
    const zip = zipFunction(name, {
      ...Object.fromEntries(assets.map((path) => [path, join(folder, path)])),
      ...externalFiles(copies, platform, skipChecks, isPrivate),
      ...files,
      ...(name === "deploy" ? pages : authorities),
      ...(purposes?.get(name) === "worker" && workerFiles),
    });
    const artifact = join(".serverless", `${name}.zip`);
    await writeFile(join(folder, artifact), zip);
    config.package = { ...config.package, artifact, individually: true };
  }

  for (const text of assetWarnings) warn(text);
  for (const name of unused) warn(unusedWarning(name));
  for (const text of await packageWarnings(folder, functions, shipping)) warn(text);
  for (const text of sourceWarnings(folder, functions, shipping, isPrivate)) warn(text);
}
