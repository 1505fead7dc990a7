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

/** For the functions whose GraphQL server is Haricot's. */
export const lighterModules: Plugin = {
  name: "lighter-modules",
  setup(plugin) {
    const namespace = "lighter";
    for (const { importer, path: filter, contents } of REPLACEMENTS) {
      plugin.onResolve({ filter }, (asked) =>
        asked.importer.replaceAll("\\", "/").includes(`/node_modules/${importer}/`)
          ? { path: filter.source, namespace, pluginData: contents }
          : undefined,
      );
    }
    plugin.onLoad({ filter: /./, namespace }, ({ pluginData }) => ({ contents: pluginData as string }));
  },
};
