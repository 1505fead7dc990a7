import { existsSync, readdirSync, statSync } from "node:fs";
import { cp, readFile, rename, writeFile } from "node:fs/promises";
import { basename, join, resolve } from "node:path";
import { capitalCase, kebabCase } from "change-case";
import type { Command } from "commander";
import { SetupError } from "../../engine/model/errors.js";
import { ownManifest, packageFile } from "../../infra/package-files.js";
import { installSource } from "../install-source.js";

// With a stage and a function's name behind it, the service's name must fit in Lambda's 64 characters.
const LONGEST_NAME = 30;
const HARMLESS = [".git", ".DS_Store"];

/** Fit for npm and for CloudFormation alike. */
function nameFor(folder: string): string {
  const plain = kebabCase(basename(folder).normalize("NFKD").replace(/\p{M}/gu, "")).replace(/[^a-z\d-]/g, "");
  const name = plain
    .replace(/^[^a-z]+/, "")
    .slice(0, LONGEST_NAME)
    .replace(/-+$/, "");
  return name === "" || name === "haricot" ? "haricot-app" : name;
}

function manifestFor(name: string): object {
  const { engines, devDependencies: own = {} } = ownManifest();
  return {
    name,
    private: true,
    type: "module",
    engines,
    scripts: { start: "haricot start", dev: "haricot dev", test: "tsc && haricot test" },
    dependencies: { haricot: installSource() },
    devDependencies: Object.fromEntries(["@types/node", "serverless", "typescript"].map((tool) => [tool, own[tool]])),
  };
}

async function edit(path: string, change: (text: string) => string): Promise<void> {
  await writeFile(path, change(await readFile(path, "utf8")));
}

async function writeProject(folder: string): Promise<void> {
  const name = nameFor(folder);
  await cp(packageFile("cli/template"), folder, { recursive: true });
  for (const path of ["functions", "serverless.yml", ".env.example"]) {
    await cp(packageFile(path), join(folder, path), { recursive: true });
  }
  // npm leaves a .gitignore out of a package.
  await rename(join(folder, "gitignore"), join(folder, ".gitignore"));
  await writeFile(join(folder, "package.json"), `${JSON.stringify(manifestFor(name), undefined, 2)}\n`);
  await edit(join(folder, "schema/index.ts"), (text) => text.replace("My App", capitalCase(name)));
  await edit(join(folder, "serverless.yml"), (text) =>
    text.replace(/^service: .*/m, `service: ${name}`).replace("./scripts/serverless-plugin.js", "haricot/serverless"),
  );
}

export function addInitCommand(program: Command): void {
  program
    .command("init")
    .description("make a new project")
    .argument("<dir>", "a new or empty folder")
    .action(async (dir: string) => {
      const folder = resolve(dir);
      const isEmpty = (): boolean =>
        statSync(folder).isDirectory() && readdirSync(folder).every((name) => HARMLESS.includes(name));
      if (existsSync(folder) && !isEmpty()) throw new SetupError(`${dir} is not an empty folder. Name a new one.`);
      await writeProject(folder).catch((error: NodeJS.ErrnoException) => {
        throw error.code ? new SetupError(`The project cannot be written to ${dir} (${error.code}).`) : error;
      });
      const steps = [`cd ${/^[\w./-]+$/.test(dir) ? dir : JSON.stringify(dir)}`, "npm install", "npm run dev"];
      console.log(`Made a project in ${dir}. Its classes are in schema/. To run it:\n\n  ${steps.join("\n  ")}\n`);
    });
}
