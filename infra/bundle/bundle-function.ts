import { readFile } from "node:fs/promises";
import { basename, dirname, resolve } from "node:path";
import { build, type OutputFile } from "esbuild";
import { addonAdvice } from "./addon-advice.js";
import { builtInWorker } from "./built-in-worker.js";
import { contentsOf } from "./bundle-contents.js";
import { COMPILE_OPTIONS, compiled } from "./compile.js";
import { type Copies, externalsLoaded, keepingExternal, packagesNamedIn } from "./externals.js";
import { HASHING_WITHOUT_THREADS, hashWorkerFor } from "./hash-worker.js";
import { graphqlModules } from "./left-out.js";
import { lighterModules } from "./lighter-modules.js";
import { OWN_LOCATION } from "./own-location.js";
import type { Files } from "./pages.js";
import { pathIn } from "./path-in.js";
import { plainCode } from "./plain-code.js";
import { builtinsOnDemand, leavingOut, libraries, ownSource, REQUIRE_BANNER } from "./resolvers.js";
import { bringsOtherCode, sourceFiles } from "./source-files.js";

export interface BundleOptions {
  readonly folder: string;
  /** From the folder, with no extension. */
  readonly entry: string;
  /** Source files that import() must not bring in. */
  readonly leftOut: readonly string[];
  readonly withGraphql: boolean;
  /** One of Haricot's functions, and not one that the application has added. */
  readonly isOwn: boolean;
  /** Packages that are left for Node to load. */
  readonly external?: readonly string[];
  /** The application's files then keep their own places, to find the assets from. */
  readonly hasAssets?: boolean;
}

export interface Bundle {
  /** By their path in the zip. */
  readonly files: Files;
  /** The plain code of the application's own files, by their paths. */
  readonly sources: ReadonlyMap<string, string>;
  /** The files of each package that the application imports. */
  readonly bundled: ReadonlyMap<string, ReadonlySet<string>>;
  /** The external packages that it loads: their names, and the copies on disk. */
  readonly loaded: ReadonlySet<string>;
  readonly copies: Copies;
}

/** esbuild writes a part even for an import() in code that it has dropped. */
function reachable(files: readonly OutputFile[], entry: string): OutputFile[] {
  const reached = new Set(files.filter(({ path }) => path === entry));
  for (const { text } of reached) for (const file of files) if (text.includes(basename(file.path))) reached.add(file);
  return [...reached];
}

/** What is loaded with import() lies apart, so that a cold start does not parse it. */
export async function bundleFunction(options: BundleOptions): Promise<Bundle> {
  const { folder, entry, leftOut, withGraphql, isOwn, external = [], hasAssets = false } = options;
  const common = { ...COMPILE_OPTIONS, absWorkingDir: folder, entryPoints: [`./${entry}`], write: false as const };
  const survey = build({
    ...common,
    packages: "external",
    metafile: true,
    plugins: [builtInWorker(folder), ownSource],
  });
  const { metafile } = await compiled(entry, survey);
  const unwanted = [...leftOut, HASHING_WITHOUT_THREADS, ...(withGraphql ? [] : graphqlModules(metafile, folder))];
  const hasOtherCode = bringsOtherCode(metafile, folder);
  const found: Copies = new Map();
  const bundling = build({
    ...common,
    metafile: true,
    target: "node24",
    // Names stay whole, for the stack traces in the log.
    minifyWhitespace: true,
    minifySyntax: true,
    // It slows the start, so it is done only where a resource's class may come from a package.
    keepNames: hasOtherCode,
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
      builtInWorker(folder),
      leavingOut(unwanted),
      ...(isOwn ? [lighterModules({ hasOtherCode })] : []),
      ownSource,
      keepingExternal(folder, external, found),
      addonAdvice,
      libraries,
      builtinsOnDemand,
      sourceFiles(metafile, folder, entry, hasAssets),
    ],
  });
  const built = await compiled(entry, bundling);
  const code = reachable(built.outputFiles, resolve(folder, `${entry}.mjs`));
  const files: Files = Object.fromEntries(
    [...code, ...(await hashWorkerFor(code))].map(({ path, contents }) => [pathIn(folder, path), contents]),
  );

  const contents = contentsOf(
    folder,
    metafile,
    built.metafile,
    code.map(({ path }) => path),
  );
  const sources = new Map<string, string>();
  for (const path of contents.sources) {
    const text = await plainCode(await readFile(path, "utf8"), path);
    sources.set(path, text);
    // A path such as `${import.meta.dirname}/../fonts` leads through the file's folder, which must then exist.
    const own = pathIn(folder, dirname(path));
    if (hasAssets && OWN_LOCATION.test(text) && !/^(\.\.(\/|$)|$)/.test(own)) files[`${own}/`] = new Uint8Array();
  }
  const asked = [...contents.imported, ...[...sources.values()].flatMap(packagesNamedIn)];
  return { files, sources, bundled: contents.bundled, ...externalsLoaded(folder, external, asked, found) };
}
