import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { haricot, PASSWORD, scratchFolder } from "../host/process.js";
import { EMBEDDED, ONE_TARGET, type Target, type TestDatabase } from "../support/databases.js";
import { describeInRelease } from "../support/describe-unless.js";

const SCHEMA = `
import { defineApp, defineJob, Id, Resource, Service, Text } from "haricot";
@Resource({}) export class Memo { @Id() id!: number; @Text({ max: 9 }) title!: string; }
@Service({ scope: "singleton" }) export class Greeter { greet = () => "hello"; }
export const remind = defineJob({ name: "remind", run() {} });
export default defineApp({ resources: [Memo], services: [Greeter], jobs: [remind] });`;
const IMPORTS = 'import { Greeter, Memo, remind } from "./schema/index.js";';

function useProject(target: Target) {
  const cwd = scratchFolder();
  let database: TestDatabase;
  beforeAll(async () => {
    mkdirSync(join(cwd, "schema"));
    writeFileSync(join(cwd, "schema/index.ts"), SCHEMA);
    database = await target.create();
  });
  afterAll(() => database.drop());
  function start(source: string, args: string[] = [], file = "script.ts") {
    writeFileSync(join(cwd, file), source);
    return haricot(["run", file, ...args], { cwd, env: { ...database.env, ADMIN_PASSWORD: PASSWORD } });
  }
  const script = (body: string, args?: string[]) =>
    start(`${IMPORTS}\nexport default async function ({ records, enqueue, service, args }) {\n${body}\n}`, args);
  const takeTitles = async () =>
    (
      await script(
        "for (const { title } of await records.sql`select title from memo order by 1`) console.log(title); await records.sql`delete from memo`",
      ).exit
    ).stdout;
  return { start, script, takeTitles };
}

describe("haricot run", () => {
  const { script } = useProject(ONE_TARGET[0]);

  test("migrates, gives the script the application's own classes, and says what becomes of its jobs", async () => {
    const { code, stdout, stderr } = await script(
      `await records.create(Memo, { title: service(Greeter).greet() });
      await enqueue(remind);
      console.log(JSON.stringify([args, await records.sql\`select title from memo\`]));
      process.exitCode = 3;`,
      ["a", "--dry-run", "--", "--stage"],
    ).exit;
    expect(stdout).toBe('[["a","--dry-run","--stage"],[{"title":"hello"}]]\n');
    expect(stderr).toMatch(/queued 1 job.*haricot jobs run/);
    expect(code).toBe(3);
  });
});

describeInRelease("haricot run, when things go wrong", () => {
  const { start, script, takeTitles } = useProject(EMBEDDED);

  test("--no-migrate leaves the tables as they are", async () => {
    const { code, stderr } = await script("await records.sql`select * from memo`", ["--no-migrate"]).exit;
    expect([code, stderr]).toEqual([1, expect.stringContaining('relation "memo" does not exist')]);
  });

  test.each([
    ["export const x: number = 1;", "script.ts", "must export a function as its default"],
    ["export default (", "script.ts", /does not compile[^]*script\.ts:1/],
    ['import { sqll } from "haricot"; export default () => sqll;', "script.ts", 'Did you mean "sql"'],
    ["select 1", "script.sql", "neither TypeScript nor JavaScript"],
  ])("refuses %j", async (source, file, message) => {
    expect(await start(source, [], file).exit).toMatchObject({ code: 1, stderr: expect.stringMatching(message) });
  });

  test("CommonJS runs too", async () => {
    const source = 'const path = require("node:path"); module.exports = () => console.log(path.basename(__filename));';
    expect(await start(source, [], "old.cjs").exit).toMatchObject({ code: 0, stdout: "old.cjs\n" });
  });

  test.each([
    ['throw new Error("No.");', "Error: No."],
    ['await records.create(Memo, { title: "far too long" });', "at most 9"],
    ["await records.sql`select titel from memo`;", "In: select titel from memo"],
    ["records.sql`select titel from memo`;", "In: select titel from memo"],
  ])("%s fails with the script's own line", async (body, message) => {
    const { code, stderr } = await script(body).exit;
    expect([code, stderr]).toEqual([1, expect.stringContaining(message)]);
    expect(stderr).toContain("script.ts:3:");
  });

  test("calls that nobody awaits are waited for", async () => {
    const { code, stderr } = await script(`["a", "b"].forEach(async (title) => {
      const { id } = await records.create(Memo, { title });
      await records.sql\`update memo set title = upper(title) where id = \${id}\`;
    });`).exit;
    expect([code, stderr]).toEqual([0, expect.stringContaining("Await each call")]);
    expect(await takeTitles()).toBe("A\nB\n");
  });

  test("Ctrl-C stops a loop of statements, and rolls its transaction back", async () => {
    const running = script(`await records.create(Memo, { title: "kept" });
      await records.transaction(async (inner) => {
        await inner.create(Memo, { title: "undone" });
        console.log("looping");
        for (;;) await inner.sql\`select 1\`;
      });`);
    await running.printed(/looping/);
    running.signalGroup("SIGINT");
    expect(await running.exit).toMatchObject({ code: 130, stderr: expect.stringContaining("was stopped") });
    expect(await takeTitles()).toBe("kept\n");
  });
});
