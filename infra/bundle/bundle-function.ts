import { basename, relative, resolve, sep } from "node:path";
import { build, type OutputFile } from "esbuild";
import { COMPILE_OPTIONS, compiled } from "./compile.js";
import { hashWorkerFor } from "./hash-worker.js";
import { graphqlModules } from "./left-out.js";
import { lighterModules } from "./lighter-modules.js";
import type { Files } from "./pages.js";
import { builtinsOnDemand, leavingOut, libraries, ownSource, REQUIRE_BANNER } from "./resolvers.js";
import { mayHideClasses, sourceFiles } from "./source-files.js";

interface BundleOptions {
  readonly folder: string;
  /** From the folder, with no extension. */
  readonly entry: string;
  /** Source files that import() must not bring in. */
  readonly leftOut: readonly string[];
  readonly withGraphql: boolean;
  /** One of Haricot's functions, and not one that the application has added. */
  readonly isOwn: boolean;
}

/** esbuild writes a part even for an import() in code that it has dropped. */
function reachable(files: readonly OutputFile[], entry: string): OutputFile[] {
  const reached = new Set(files.filter(({ path }) => path === entry));
  for (const { text } of reached) for (const file of files) if (text.includes(basename(file.path))) reached.add(file);
  return [...reached];
}

/** The files by their path in the zip. What is loaded with import() lies apart, so that a cold start does not parse it. */
export async function bundleFunction({ folder, entry, leftOut, withGraphql, isOwn }: BundleOptions): Promise<Files> {
  const common = { ...COMPILE_OPTIONS, absWorkingDir: folder, entryPoints: [`./${entry}`], write: false as const };
  const survey = build({ ...common, packages: "external", metafile: true, plugins: [ownSource] });
  const { metafile } = await compiled(entry, survey);
  const unwanted = [...leftOut, ...(withGraphql ? [] : graphqlModules(metafile, folder))];
  const bundling = build({
    ...common,
    target: "node24",
    // Names stay whole, for the stack traces in the log.
    minifyWhitespace: true,
    minifySyntax: true,
    keepNames: mayHideClasses(metafile, folder),
    splitting: true,
    outdir: folder,
    outbase: folder,
    outExtension: { ".js": ".mjs" },
    chunkNames: "parts/[hash]",
    // graphql-js otherwise checks every type for a second copy of itself.
    define: { "process.env.NODE_ENV": '"production"', "globalThis.process.env.NODE_ENV": '"production"' },
    // type-graphql loads it only for a schema that asks for its validation, which Haricot's does not.
    external: ["class-validator"],
    banner: { js: REQUIRE_BANNER },
    plugins: [
      leavingOut(unwanted),
      ...(isOwn ? [lighterModules] : []),
      ownSource,
      libraries,
      builtinsOnDemand,
      sourceFiles(metafile, folder, entry),
    ],
  });
  const { outputFiles } = await compiled(entry, bundling);
  const files = reachable(outputFiles, resolve(folder, `${entry}.mjs`));
  return Object.fromEntries(
    [...files, ...(await hashWorkerFor(files))].map(({ path, contents }) => [
      relative(folder, path).replaceAll(sep, "/"),
      contents,
    ]),
  );
}
