import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { unzipSync } from "fflate";
import { launch, projectWith, ROOT, scratchFolder } from "../../host/process.js";

/** Every AWS call goes to a closed port of this machine, unless a test gives a stand-in. */
export const NO_AWS = {
  AWS_EC2_METADATA_DISABLED: "true",
  AWS_ACCESS_KEY_ID: "operator",
  AWS_SECRET_ACCESS_KEY: "the operator's own key",
  AWS_ENDPOINT_URL: "http://127.0.0.1:1",
};

/** All the code in a function's zip. */
export function codeIn(zip: Uint8Array): string {
  const files = Object.entries(unzipSync(zip)).filter(([path]) => path.endsWith(".mjs"));
  return files.map(([, content]) => Buffer.from(content).toString()).join("\n");
}

/** A path that ends in a slash is a folder, as in a zip. */
export function folderWith(files: Record<string, string | Uint8Array>, folder = scratchFolder()): string {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(join(folder, path.endsWith("/") ? path : dirname(path)), { recursive: true });
    if (!path.endsWith("/")) writeFileSync(join(folder, path), content);
  }
  return folder;
}

/** The checkout's own project, in a folder where a test may change it. */
export function copyOfCheckout(): string {
  const folder = projectWith("schema", "panel", "functions", "serverless.yml");
  for (const name of ["node_modules", "scripts"]) symlinkSync(join(ROOT, name), join(folder, name));
  return folder;
}

/** esbuild is written in Go, which by default saves memory at the cost of time. */
const LESS_COLLECTING = { GOGC: "800" };

export function serverless(cwd: string, args: string[], env: Record<string, string> = {}) {
  const command = [process.execPath, join(cwd, "node_modules/serverless/bin/serverless.js"), ...args];
  // The framework compiles its configuration's schema, which takes longer than all the rest of its start.
  const cache = { SLS_SCHEMA_CACHE_BASE_DIR: join(ROOT, "node_modules/.cache/haricot") };
  return launch(command, { cwd, env: { HOME: scratchFolder(), ...cache, ...LESS_COLLECTING, ...NO_AWS, ...env } }).exit;
}

export interface PackageOptions {
  params?: Record<string, string>;
  env?: Record<string, string>;
}

export async function packageProject(cwd: string, { params = {}, env }: PackageOptions = {}) {
  const folder = join(scratchFolder(), "artefacts");
  const given = Object.entries(params).flatMap(([name, value]) => ["--param", `${name}=${value}`]);
  const { code, all } = await serverless(cwd, ["package", "--stage", "live", "--package", folder, ...given], env);
  if (code !== 0) throw new Error(all);
  const template = JSON.parse(readFileSync(join(folder, "cloudformation-template-update-stack.json"), "utf8"));
  const zipOf = (name: string) => readFileSync(join(folder, `${name}.zip`));
  const unzipped = new Map<string, string>();

  /** A folder outside the checkout, with nothing but what is in the function's zip. */
  function unzip(name: string): string {
    if (unzipped.has(name)) return unzipped.get(name)!;
    const target = folderWith(unzipSync(zipOf(name)));
    unzipped.set(name, target);
    return target;
  }
  const codeOf = (name: string) => codeIn(zipOf(name));
  return { folder, printed: all, template, zipOf, unzip, codeOf };
}

export type Packaged = Awaited<ReturnType<typeof packageProject>>;
