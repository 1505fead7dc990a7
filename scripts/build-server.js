// Bundles the engine and the command line into dist/. The entries share chunks, so that each module exists once.
import { chmod, copyFile, readdir, rm, stat } from "node:fs/promises";
import { basename, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const root = fileURLToPath(new URL("..", import.meta.url));
const dist = join(root, "dist");
// A server that is running may yet load a chunk of the build before this one.
const KEEP_OLD_CHUNKS_MS = process.argv.includes("--clean") ? 0 : 60 * 60 * 1000;

/**
 * esbuild makes a chunk for each set of entries that reach a module, and Node takes long to link a hundred small files.
 * Here every import() of ours reaches the server's core too, which makes one chunk of it.
 */
const CORE = ["engine/index.ts", "engine/host/start-server.ts"].map((name) => join(root, name));
const sharedCore = {
  name: "shared-core",
  setup(plugin) {
    const namespace = "with-core";
    plugin.onResolve({ filter: /^\./ }, ({ kind, path, resolveDir }) =>
      kind === "dynamic-import" ? { namespace, path: resolve(resolveDir, path) } : undefined,
    );
    plugin.onLoad({ filter: /./, namespace }, ({ path }) => ({
      contents: [
        ...CORE.map((file) => `import ${JSON.stringify(file)};`),
        `export * from ${JSON.stringify(path)};`,
      ].join(""),
      resolveDir: root,
    }));
  },
};

const { metafile } = await build({
  absWorkingDir: root,
  entryPoints: {
    index: "engine/index.ts",
    graphql: "engine/graphql.ts",
    lambda: "engine/lambda.ts",
    testing: "engine/testing.ts",
    register: "cli/register.ts",
    "module-hooks": "cli/module-hooks.ts",
    serverless: "infra/plugin.ts",
    haricot: "cli/main.ts",
  },
  outdir: dist,
  bundle: true,
  splitting: true,
  packages: "external",
  platform: "node",
  target: "node20",
  format: "esm",
  metafile: true,
  plugins: [sharedCore],
  logLevel: "warning",
});
await chmod(join(dist, "haricot.js"), 0o755);
await copyFile(join(root, "engine/auth/hashes/hash-worker.mjs"), join(dist, "hash-worker.mjs"));

const written = new Set(Object.keys(metafile.outputs).map((path) => basename(path)));
for (const name of await readdir(dist)) {
  if (!name.endsWith(".js") || written.has(name)) continue;
  if (Date.now() - (await stat(join(dist, name))).mtimeMs >= KEEP_OLD_CHUNKS_MS) await rm(join(dist, name));
}
