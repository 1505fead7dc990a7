import { spawn } from "node:child_process";
import { once } from "node:events";
import { pathToFileURL } from "node:url";
import type { Command } from "commander";
import { SetupError } from "../../engine/model/errors.js";
import { builtFile } from "../../infra/package-files.js";

const TEST_FILE = /\.test\.[cm]?[jt]sx?$/;

/** Node 20 finds no TypeScript by itself, and takes no pattern. */
async function testFiles(places: readonly string[]): Promise<string[]> {
  const { glob } = await import("tinyglobby");
  const find = async (place: string): Promise<string[]> => {
    const found = await glob(place.replaceAll("\\", "/"), { ignore: ["**/node_modules/**"] });
    const tests = found.filter((file) => TEST_FILE.test(file));
    if (tests.length === 0) throw new SetupError(`No test matches ${place}. Name a test like tests/notes.test.ts.`);
    return tests;
  };
  const found = await Promise.all((places.length > 0 ? places : ["**/*.test.*"]).map(find));
  return [...new Set(found.flat())].toSorted();
}

export function addTestCommand(program: Command): void {
  program
    .command("test")
    .description("run the project's tests with Node's test runner")
    .argument("[files...]", "files or folders, and Node's own options like --test-name-pattern=notes")
    .allowUnknownOption()
    .action(async (given: string[]) => {
      const options = given.filter((one) => one.startsWith("-"));
      const files = await testFiles(given.filter((one) => !options.includes(one)));
      const register = pathToFileURL(builtFile("register.js")).href;
      const flags = ["--enable-source-maps", "--import", register, "--test", ...options];
      const runner = spawn(process.execPath, [...flags, ...files], { stdio: "inherit" });
      for (const signal of ["SIGINT", "SIGTERM"] as const) process.on(signal, () => runner.kill(signal));
      const [code] = (await once(runner, "exit")) as [number | null];
      process.exitCode = code ?? 1;
    });
}
