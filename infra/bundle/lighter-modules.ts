import { createRequire } from "node:module";
import type { Plugin } from "esbuild";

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

const MYSQL_ERRORS = /[\\/]mysql2[\\/]lib[\\/]constants[\\/]errors\.js$/;

/** mysql2 spells out its 2,000 errors twice, by name and by number. This is the same table from one list. */
function errorsOnce(path: string): string {
  const table = createRequire(path)(path) as Record<string, string | number>;
  const names = Object.entries(table).filter(([, name]) => typeof name === "string");
  return `for (const [code, name] of Object.entries(${JSON.stringify(Object.fromEntries(names))}))
    (exports[code] = name), (exports[name] = Number(code));`;
}

/** For Haricot's own functions. Code that the application brings along may connect through mysql2 in its own way. */
export function lighterModules({ hasOtherCode }: { readonly hasOtherCode: boolean }): Plugin {
  const replacements = hasOtherCode ? REPLACEMENTS : [...REPLACEMENTS, UTF8_ONLY];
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
      plugin.onLoad({ filter: MYSQL_ERRORS }, ({ path }) => ({ contents: errorsOnce(path) }));
      plugin.onLoad({ filter: /./, namespace }, ({ pluginData }) => ({ contents: pluginData as string }));
    },
  };
}
