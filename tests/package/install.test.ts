// Installs the package outside the checkout, as a user would. It needs the npm registry, or a warm cache.
import { cpSync, mkdirSync, readdirSync, readFileSync, renameSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "@jest/globals";
import { packageProject } from "../deploy/support/packaging.js";
import { haricot, launch, PASSWORD, projectWith, ROOT, scratchFolder, signInTo } from "../host/process.js";
import { describeInRelease } from "../support/describe-unless.js";
import { cloneEmbeddedTemplate } from "../support/embedded-template.js";

const SLOW_MS = 600_000;
const NOT_SOURCE = [".git", ".env", ".haricot", ".serverless", "node_modules", "dist"];
const PANEL = `
  import { Chip } from "@mui/material";
  import { definePanel } from "haricot/panel";
  export default definePanel({ widgets: { "notes.done": { Display: () => <Chip label="Done" /> } } });`;

// npm needs the machine's own settings, but not those that `npm test` made for this checkout.
const env = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^npm_(?!config_(registry|cache|userconfig))/.test(name)),
  ),
  npm_config_prefer_offline: "true",
  npm_config_audit: "false",
  npm_config_fund: "false",
};

async function run(cwd: string, ...command: string[]) {
  const { code, all, stdout } = await launch(command, { cwd, env }).exit;
  if (code !== 0) throw new Error(`${command.join(" ")} failed:\n${all}`);
  return { all, stdout };
}

const copyOfSource = () => projectWith(...readdirSync(ROOT).filter((name) => !NOT_SOURCE.includes(name)));
const manifestIn = (folder: string) => JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));

async function install(folder: string, source: string) {
  writeFileSync(join(folder, "package.json"), "{}");
  expect((await run(folder, "npm", "install", source)).all).not.toContain("EBADENGINE");
}

async function expectSampleRuns(cwd: string) {
  await cloneEmbeddedTemplate(join(cwd, ".haricot"));
  const own = { PORT: "0", ADMIN_PASSWORD: PASSWORD, HOME: process.env.HOME };
  const server = launch(["npx", "--no", "haricot", "start"], { cwd, env: own });
  const admin = await signInTo(server);
  expect(server.seen.stderr).toContain("this is the sample");
  const { body } = await admin.send("POST", "/graphql", { query: "{ items { totalCount } }" });
  expect(body).toEqual({ data: { items: { totalCount: 1000 } } });
  const [script] = /\/admin\/assets\/[^"]+\.js/.exec((await admin.get("/admin")).text)!;
  expect((await admin.get(script)).status).toBe(200);
  server.signalGroup("SIGINT");
  expect((await server.exit).stdout).toContain("Stopped.");
}

describeInRelease("from npm pack", () => {
  const home = scratchFolder();
  const project = join(home, "Café 24");
  let tarball: string;

  test(
    "it installs, and runs the sample",
    async () => {
      // In a copy, since packing writes to dist while other tests run from it.
      const source = copyOfSource();
      cpSync(join(ROOT, "dist"), join(source, "dist"), { recursive: true });
      symlinkSync(join(ROOT, "node_modules"), join(source, "node_modules"));
      const packed = await run(source, "npm", "pack", "--silent", "--pack-destination", home);
      tarball = packed.stdout.trim();
      await install(home, `./${tarball}`);
      await expectSampleRuns(home);
    },
    SLOW_MS,
  );

  test("init makes a small project that depends on that tarball", async () => {
    await run(home, "npx", "--no", "haricot", "init", project);
    expect(readdirSync(project).toSorted().join(" ")).toBe(
      ".env.example .gitignore functions package.json schema serverless.yml tests tsconfig.json",
    );
    expect(manifestIn(project)).toMatchObject({
      name: "cafe-24",
      dependencies: { haricot: `file:${join(home, tarball)}` },
    });
  });

  test(
    "the project's types check, and its test passes",
    async () => {
      // Which leaves npm only the development tools to fetch.
      renameSync(join(home, "node_modules"), join(project, "node_modules"));
      await run(project, "npm", "install");
      expect((await run(project, "npm", "test")).stdout).toMatch(/pass 1$/m);

      const note = join(project, "schema/note.ts");
      const right = readFileSync(note, "utf8");
      writeFileSync(note, right.replace("max: 120", 'max: "120"'));
      await expect(run(project, "npx", "--no", "tsc")).rejects.toThrow(/note\.ts.*not assignable/);
      writeFileSync(note, right);
    },
    SLOW_MS,
  );

  test(
    "the project packages, with panel code of its own",
    async () => {
      mkdirSync(join(project, "panel"));
      writeFileSync(join(project, "panel/index.tsx"), PANEL);
      const { template, zipOf } = await packageProject(project);
      expect(zipOf("deploy").includes("pages/assets/custom-")).toBe(true);
      expect(template.Resources.RestLambdaFunction.Properties.FunctionName).toBe("cafe-24-live-rest");
      expect(zipOf("deploy").includes("pages/index.html")).toBe(true);
      expect(zipOf("graphql").length).toBeLessThanOrEqual(1_000_000);
    },
    SLOW_MS,
  );
});

describeInRelease("from a git URL", () => {
  test(
    "it builds as it installs and runs the sample, and init depends on that URL",
    async () => {
      const [repository, home] = [copyOfSource(), scratchFolder()];
      await run(repository, "git", "init");
      await run(repository, "git", "add", ".");
      const identity = ["user.name=test", "user.email=test@example.com", "commit.gpgsign=false"];
      await run(repository, "git", ...identity.flatMap((setting) => ["-c", setting]), "commit", "-m", "Source");
      const url = `git+${pathToFileURL(repository).href}`;

      await install(home, url);
      await expectSampleRuns(home);
      expect(readdirSync(join(home, "node_modules/haricot/dist/types/engine"))).toContain("index.d.ts");
      await run(home, "npx", "--no", "haricot", "init", "shop");
      expect(manifestIn(join(home, "shop")).dependencies).toEqual({ haricot: url });
    },
    SLOW_MS,
  );
});

describe("haricot init in the checkout", () => {
  test("makes a project that depends on the checkout, and overwrites nothing", async () => {
    const cwd = scratchFolder();
    mkdirSync(join(cwd, "shop/.git"), { recursive: true });
    expect((await haricot(["init", "shop"], { cwd }).exit).code).toBe(0);
    expect(manifestIn(join(cwd, "shop")).dependencies.haricot).toBe(`file:${ROOT.replace(/\/$/, "")}`);

    writeFileSync(join(cwd, "shop/schema/index.ts"), "mine");
    const { code, stderr } = await haricot(["init", "shop"], { cwd }).exit;
    expect([code, stderr]).toEqual([1, "shop is not an empty folder. Name a new one.\n"]);
    expect(readFileSync(join(cwd, "shop/schema/index.ts"), "utf8")).toBe("mine");
  });
});
