import fs from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { HARICOT, PASSWORD, startServer } from "../lib/haricot.mjs";
import { ROOT } from "../lib/prepare.mjs";
import { launch, QUIET, run } from "../lib/processes.mjs";

/** The whole move, as a user makes it. A link to the checkout stands in for `npm install`. */
export async function moveToProject(cwd, url, adoptFlags) {
  fs.rmSync(cwd, { recursive: true, force: true });
  await run("node", [HARICOT, "init", cwd]);
  fs.mkdirSync(join(cwd, "node_modules"));
  fs.symlinkSync(ROOT, join(cwd, "node_modules/haricot"));
  const env = { PATH: process.env.PATH, ...QUIET, DATABASE_URL: url, PORT: "0" };
  for (const command of [["adopt", ...adoptFlags], ["migrate"]]) {
    const child = launch("node", [HARICOT, ...command], { cwd, env: { ...env, ADMIN_PASSWORD: PASSWORD } });
    const code = await child.closed;
    fs.writeFileSync(join(cwd, `${command[0]}.log`), child.out + child.err);
    if (code !== 0) throw new Error(`${command[0]} failed. ${child.err.slice(-2000)}`);
  }
  return startServer({ cwd, env });
}

export async function readModel(cwd) {
  const outfile = join(cwd, "node_modules/app.mjs");
  const entryPoints = [join(cwd, "schema/index.ts")];
  await build({
    entryPoints,
    outfile,
    bundle: true,
    packages: "external",
    platform: "node",
    format: "esm",
    keepNames: true,
  });
  return (await import(pathToFileURL(outfile).href)).default.model;
}
