// What the command line says about the slips of a first project.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "@jest/globals";
import { describeOn, TARGETS } from "../support/databases.js";
import { haricot, scratchFolder } from "./process.js";

function projectOf({ field = "@Text() name!: string;", imports = "Text", options = "" }): string {
  const cwd = scratchFolder();
  mkdirSync(join(cwd, "schema"));
  const lines = [
    `import { anyone, defineApp, Id, Resource, ${imports} } from "haricot";`,
    "@Resource() class Room { @Id() id!: number;",
    field,
    `} export default defineApp({ resources: [Room], ${options} });`,
  ];
  writeFileSync(join(cwd, "schema/index.ts"), lines.join("\n"));
  return cwd;
}

test("a missing import is shown at its own file and line", async () => {
  const { code, stderr } = await haricot(["schema"], { cwd: projectOf({ field: "@Bool() open!: boolean;" }) }).exit;
  expect([code, stderr]).toEqual([1, expect.stringMatching(/Bool is not defined\n +at .*schema\/index.ts:3:/)]);
});

test("an import that the package does not have gets the names that it has", async () => {
  const cwd = projectOf({ imports: "Column", field: "@Column() name!: string;" });
  const { stderr } = await haricot(["schema"], { cwd }).exit;
  expect(stderr).toMatch(/^The schema imports Column, which "haricot" does not export. It has: .*LongText.*\n$/);
});

test("output into a closed pipe ends quietly", async () => {
  const { child, exit } = haricot(["schema"], { cwd: projectOf({}) });
  child.stdout.destroy();
  expect(await exit).toMatchObject({ code: 0, stderr: "" });
});

describeOn(
  TARGETS.filter(({ name }) => name === "postgres"),
  "custom code that fails",
  (target) => {
    test("is named if it is the seed, and logged with its line if it is a route", async () => {
      const database = await target.create();
      const cwd = projectOf({
        options: `seed: ({ records }) => records.create(Room, {}),
          routes: [{ method: "GET", path: "/broken", access: anyone, handle: () => { throw new Error("a\\nError: b"); } }]`,
      });
      const launch = (command: string) => haricot([command], { cwd, env: { PORT: "0", ...database.env } });
      const seeded = await launch("seed").exit;
      const server = launch("start");
      try {
        expect(seeded.stderr).toContain("The seed function was refused, and added nothing. name: Required.");
        const [, url] = await server.printed(/REST +(\S+)/);
        expect((await fetch(`${url}/broken`)).status).toBe(500);
        const [logged] = await server.printed(/Error: A request failed.*\n(.*\n){3}/);
        expect(logged).toMatch(/\n {2}\| Error: a\n {2}\| Error: b\n {2}\| +at .*schema\/index.ts:5:/);
      } finally {
        server.child.kill();
        await server.exit;
        await database.drop();
      }
    });

    test("is logged if nothing awaits it, as with a write after the time limit, and the server goes on", async () => {
      const database = await target.create();
      const cwd = projectOf({
        options: `routes: [
          { method: "GET", path: "/late", access: anyone, handle: ({ records }) => new Promise(() => {
            setTimeout(() => void records.asSystem().create(Room, { name: "Late" }), 1500);
          }) },
          { method: "GET", path: "/mail", access: anyone, handle: () => void Promise.reject("No mail server.") },
          { method: "GET", path: "/count", access: anyone, handle: ({ records }) => records.asSystem().count(Room) },
        ]`,
      });
      const server = haricot(["start"], { cwd, env: { PORT: "0", REQUEST_TIMEOUT_SECONDS: "1", ...database.env } });
      try {
        const [, url] = await server.printed(/REST +(\S+)/);
        expect((await fetch(`${url}/late`)).status).toBe(503);
        await server.printed(/Error: A promise failed that nothing awaits.*\n {2}\| .*time limit of 1 s/);
        expect((await fetch(`${url}/mail`)).status).toBe(204);
        await server.printed(/Error: A promise failed that nothing awaits.*No mail server/);
        expect(await (await fetch(`${url}/count`)).json()).toBe(0);
      } finally {
        server.child.kill();
        await server.exit;
        await database.drop();
      }
    });
  },
);
