import { isBuiltin } from "node:module";
import { resolve } from "node:path";
import type { Metafile, Plugin } from "esbuild";
import { OWN_IMPORT, SHARED_IMPORT } from "./compile.js";
import { isEngine } from "./source-files.js";

/** By the package that imports it: a module that is a large part of a cold start, and all that a function needs of it. */
const REPLACEMENTS = [
  {
    // Brings in all of graphql and of semver, for a check that packaging has made already.
    importer: "type-graphql",
    path: /\/graphql-version\.js$/,
    contents: "export function ensureInstalledCorrectGraphQLPackage() {}",
  },
  {
    // Apollo is handed a finished schema.
    importer: "@apollo/server",
    path: /^@graphql-tools\/schema$/,
    contents: 'export function makeExecutableSchema() { throw new Error("typeDefs need a function of their own."); }',
  },
  {
    // Apollo would load them on demand, but Haricot switches both off.
    importer: "@apollo/server",
    path: /^\.\/plugin\/(cacheControl|landingPage)\//,
    contents: "export {};",
  },
  {
    // In a bundle it takes Node for a browser, and hashes in JavaScript.
    importer: "@apollo/server",
    path: /^@apollo\/utils\.createhash$/,
    contents: 'export { createHash } from "node:crypto";',
  },
];

/** Haricot's sessions speak UTF-8 alone, and the tables of the other character sets are a fifth of the zip. */
const UTF8_ONLY = {
  importer: "mysql2",
  path: /^iconv-lite$/,
  contents: `export const getDecoder = () => ({ write: (bytes) => bytes.toString(), end() {} });
    export const getEncoder = () => ({ write: (text) => Buffer.from(text), end() {} });`,
};

/** Any package of the application's may open a connection of its own through mysql2. */
function importsPackages({ inputs }: Metafile, folder: string): boolean {
  const isPackage = (path: string): boolean => !isBuiltin(path) && !OWN_IMPORT.test(path) && !SHARED_IMPORT.test(path);
  return Object.entries(inputs).some(
    ([file, { imports }]) =>
      !isEngine(resolve(folder, file)) && imports.some(({ path, external }) => external && isPackage(path)),
  );
}

/** For Haricot's own functions. `survey` has the application and the engine alone. */
export function lighterModules(survey: Metafile, folder: string): Plugin {
  const replacements = importsPackages(survey, folder) ? REPLACEMENTS : [...REPLACEMENTS, UTF8_ONLY];
  return {
    name: "lighter-modules",
    setup(plugin) {
      const namespace = "lighter";
      for (const { importer, path: filter, contents } of replacements) {
        plugin.onResolve({ filter }, (asked) =>
          asked.importer.replaceAll("\\", "/").includes(`/node_modules/${importer}/`)
            ? { path: filter.source, namespace, pluginData: contents }
            : undefined,
        );
      }
      plugin.onLoad({ filter: /./, namespace }, ({ pluginData }) => ({ contents: pluginData as string }));
    },
  };
}
