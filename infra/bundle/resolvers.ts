// The esbuild plugins that decide which file an import means.
import { existsSync } from "node:fs";
import { builtinModules } from "node:module";
import { basename, resolve } from "node:path";
import type { OnResolveResult, Plugin, ResolveResult } from "esbuild";
import { packageFile } from "../package-files.js";
import { entryOf, OWN_IMPORT, SHARED_IMPORT } from "./compile.js";

/** Packages that Node would load as CommonJS, whole, but that have a build which esbuild can prune. */
const PRUNABLE = /^@(aws-sdk|smithy)\/[^/]+$|^graphql(\/|$)/;

const PACKAGE_FOLDER = /^.*node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/;

/** Modules that libraries import() only in other environments: the pattern of the importer, then that of the import. */
const NEVER_LOADED = [
  // On Lambda the credentials are in the environment.
  [/credential-provider-node/, /^@aws-sdk\/credential-provider-(ini|login|process|sso|web-identity)$/],
  // Haricot reports nothing to Apollo's cloud.
  [/@apollo[\\/]server/, /\/plugin\/(usageReporting|schemaReporting|inlineTrace)\//],
] as const;

/** The engine's source, where a module can still be told from its neighbours. */
export const ownSource: Plugin = {
  name: "own-source",
  setup(plugin) {
    plugin.onResolve({ filter: OWN_IMPORT }, ({ path }) => ({ path: packageFile(`engine/${entryOf(path)}.ts`) }));
  },
};

function moduleBuildOf(path: string): string {
  const twin = path.includes("dist-cjs") ? path.replace("dist-cjs", "dist-es") : path.replace(/\.js$/, ".mjs");
  return existsSync(twin) ? twin : path;
}

export const libraries: Plugin = {
  name: "libraries",
  setup(plugin) {
    const filter = new RegExp(`${SHARED_IMPORT.source}|${PRUNABLE.source}`);
    // Asking esbuild is slow, and every file of a package gets the same result.
    const results = new Map<string, Promise<ResolveResult>>();
    plugin.onResolve({ filter }, async ({ path, kind, resolveDir, pluginData }) => {
      if (pluginData) return undefined;
      const from = SHARED_IMPORT.test(path)
        ? packageFile("engine")
        : (PACKAGE_FOLDER.exec(resolveDir)?.[0] ?? resolveDir);
      const key = `${kind} ${path} ${from}`;
      const result = results.get(key) ?? plugin.resolve(path, { kind, resolveDir: from, pluginData: true });
      results.set(key, result);
      const found = await result;
      if (found.errors.length > 0) return undefined;
      return { path: PRUNABLE.test(path) ? moduleBuildOf(found.path) : found.path, sideEffects: found.sideEffects };
    });
  },
};

export const REQUIRE_BANNER = 'const require=process.getBuiltinModule("module").createRequire(import.meta.url);';

/**
 * Node's own modules, through require(). An import would load them all up front and read every export, and reading
 * those of node:http loads the whole Fetch API. Importers share one ES module, since esbuild would otherwise copy the
 * exports for each of them.
 */
export const builtinsOnDemand: Plugin = {
  name: "builtins",
  setup(plugin) {
    const namespace = "builtin";
    const filter = new RegExp(`^(node:)?(${builtinModules.join("|")})$`);
    plugin.onResolve({ filter }, ({ path, kind }) => (kind === "import-statement" ? { path, namespace } : undefined));
    plugin.onResolve({ filter: /^required:/ }, ({ path }) => ({
      path: path.slice("required:".length),
      namespace: "required",
    }));
    plugin.onLoad({ filter: /./, namespace }, ({ path }) => ({
      contents: `export * from "required:${path}"; export default require("${path}");`,
    }));
    plugin.onLoad({ filter: /./, namespace: "required" }, ({ path }) => ({
      contents: `module.exports = require("${path}");`,
    }));
  },
};

/** Should one of these source files be asked for after all, the error says why it is missing. */
export function leavingOut(files: readonly string[]): Plugin {
  const withoutExtension = (path: string): string => path.replace(/\.[cm]?[jt]sx?$/, "");
  const unwanted = new Set(files.map(withoutExtension));
  // Each import that passes the filter costs a call from esbuild's process to this one.
  const names = [...unwanted].map((path) => basename(path).replace(/\W/g, "."));
  const filter = new RegExp([...names, ...NEVER_LOADED.map(([, { source }]) => source)].join("|"));
  return {
    name: "left-out",
    setup(plugin) {
      plugin.onResolve({ filter }, ({ path, kind, importer, resolveDir }): OnResolveResult | undefined => {
        if (kind !== "dynamic-import") return undefined;
        const isUnwanted =
          unwanted.has(withoutExtension(resolve(resolveDir, path))) ||
          NEVER_LOADED.some(([from, target]) => from.test(importer) && target.test(path));
        // As a data URL, since a file for each would add 300 bytes to the zip.
        const code = `throw new Error(${JSON.stringify(`${path} is not part of this function's bundle.`)});`;
        return isUnwanted ? { path: `data:text/javascript,${encodeURIComponent(code)}`, external: true } : undefined;
      });
    },
  };
}
