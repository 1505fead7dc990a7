import { afterEach, beforeEach, expect, jest, test } from "@jest/globals";
import { defineApp } from "haricot";
import { migrateFunction } from "../../engine/lambda.js";
import { createProject, INDEX, type Project } from "../migrations/project.js";
import { useDatabase } from "../migrations/support.js";
import { describeOnInRelease, ONE_TARGET, TARGETS } from "../support/databases.js";
import { newWith, Region, splitName, useDeploys } from "./support.js";

describeOnInRelease(ONE_TARGET, "the commands, with a data migration", (target) => {
  const at = useDatabase(target);
  let project: Project;
  beforeEach(() => void (project = createProject()));
  afterEach(() => project.remove());
  const haricot = (...words: string[]) => project.run(at.database.env, ...words);

  function declare(members: string, statement?: string) {
    const imports = 'import { Id, Resource, Text } from "haricot";';
    project.write("item.ts", `${imports} @Resource() export class Item { @Id() id!: number; ${members} }`);
    const migrations = `migrations: [{ name: "copy", run: ({ records }) => records.sql\`${statement}\` }], roles:`;
    project.write("index.ts", statement ? INDEX.replace("roles:", migrations) : INDEX);
  }

  test("a plan shows it, user runs it before a default could fill the column, and migrate can redo it", async () => {
    declare("@Text() name!: string;");
    await haricot("migrate");
    await at.sql("insert into item (name) values ('lamp')");
    const title = '@Text({ default: () => "untitled" }) title!: string;';

    declare(title, "update item set title = nmae");
    expect(await haricot("migrate", "--plan")).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/add column "title"[^]*\n-- Run the data migration copy\n[^]*drop column "name"/),
    });
    expect(await haricot("migrate", "--allow-data-loss")).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("The data migration copy failed"),
    });

    declare(title, "update item set title = name where title is null");
    expect(await haricot("user", "grant", "admin", "--role", "USER")).toMatchObject({ code: 0 });
    expect(await at.rows("item", "title", "name")).toEqual([["lamp", "lamp"]]);

    declare(title, "update item set title = upper(name)");
    expect(await haricot("migrate", "--redo", "copy", "--allow-data-loss")).toMatchObject({
      code: 0,
      stdout: "Run the data migration copy\nDrop column item.name (loses data)\n",
    });
    expect(await at.rows("item", "title")).toEqual([["LAMP"]]);
  });
});

describeOnInRelease(
  TARGETS.filter(({ driver }) => driver !== "embedded"),
  "the migrate function, with a data migration",
  (target) => {
    const at = useDeploys(target);
    const request = { adminPassword: "not needed here", allowDataLoss: true, isRollback: false };
    beforeEach(() => {
      jest.replaceProperty(process, "env", { ...process.env, ...at.database.env });
      jest.spyOn(process.stdout, "write").mockReturnValue(true);
    });
    afterEach(() => void jest.restoreAllMocks());

    test("runs it, and refuses the deploy where it fails", async () => {
      await at.fillOld("Ada Lovelace");
      const faulty = newWith({ ...splitName, run: () => Promise.reject(new Error("Not yet.")) });
      expect(await migrateFunction(faulty)(request)).toEqual({
        outcome: "refused",
        reason: expect.stringContaining("split-name failed. Not yet."),
      });
      expect(await migrateFunction(newWith(splitName))(request)).toEqual({ outcome: "done" });
      expect(await at.rows("customer", "last_name")).toEqual([["Lovelace"]]);
    });

    test("rolls it back when the function's time runs out", async () => {
      await at.prepare(defineApp({ resources: [Region], migrations: [{ name: "first", run() {} }] }));
      let hasWritten = false;
      const run: (typeof splitName)["run"] = async ({ records }) => {
        await records.create<any>(Region, { code: "north" });
        hasWritten = true;
        await new Promise(() => {});
      };
      const app = defineApp({ resources: [Region], migrations: [{ name: "endless", run }] });
      expect(await migrateFunction(app)(request, { getRemainingTimeInMillis: () => 6_000 })).toEqual({
        outcome: "refused",
        reason: expect.stringContaining("haricot migrate --stage"),
      });
      expect([hasWritten, await at.rows("region", "id"), await at.ledger()]).toEqual([true, [], ["first ran"]]);
    });
  },
);
