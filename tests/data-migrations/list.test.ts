import { expect, test } from "@jest/globals";
import { type DataMigration, defineApp, defineJob, Password, sql, Text, Timestamp, Username, Enum } from "haricot";
import { prepareDatabase } from "../../engine/prepare-database.js";
import { createRuntime } from "../../engine/runtime.js";
import { seedDatabase } from "../../engine/seed-database.js";
import { descriptionsOf, resource } from "../migrations/support.js";
import { describeOnOneDriver, TARGETS } from "../support/databases.js";
import { PASSWORD } from "../support/known-password.js";
import { CONSENT, newWith, OLD, PLAN, Region, splitName, START, useDeploys } from "./support.js";

test.each([
  [{}, 'It must be a list, like [{ name: "split-name", run }]'],
  [[{ run() {} }], "migrations[0] has no name"],
  [[{ name: "a b", run() {} }], "letters, digits, dots"],
  [[{ name: "a" }], "The data migration a has nothing to do"],
  [[{ name: "a", run: "update x" }], "It must be a function"],
  [[{ name: "a", transaction: false, run() {} }], 'Did you mean "transactional"?'],
  [[splitName, splitName], "The data migration split-name is declared twice"],
])("a wrong declaration is refused: %j", (migrations: any, reason) => {
  expect(() => defineApp({ resources: [Region], migrations })).toThrow(reason);
});

describeOnOneDriver(TARGETS, "the list of data migrations", (target) => {
  const at = useDeploys(target);

  test("each runs once and in order, with no change of schema, whatever becomes of the list", async () => {
    const runs: string[] = [];
    const listing = (...names: string[]) =>
      defineApp({ resources: [Region], migrations: names.map((name) => ({ name, run: () => runs.push(name) })) });
    await at.prepare(listing(), START);
    expect((await at.prepare(listing("b", "a"), START)).outcome).toBe("applied");
    for (const names of [["b", "a", "c"], ["b"], [], ["c", "d"]]) await at.prepare(listing(...names), START);
    expect([runs, at.warnings()]).toEqual([["b", "a", "c", "d"], []]);

    expect((await at.prepare(listing("a", "b", "c", "dd"), PLAN)).warnings).toEqual([
      expect.stringMatching(/d is on record but no longer listed. If dd is the same/),
    ]);
    await at.prepare(listing("a", "b", "early", "c", "d"), { ...CONSENT, redo: ["b"] });
    expect(runs.slice(4)).toEqual(["b", "early"]);
    expect(at.warnings()).toEqual([expect.stringContaining("early is listed before c")]);
    expect(await at.failure(listing("early"), { ...CONSENT, redo: ["earl"] })).toContain('Did you mean "early"?');
    expect(await at.failure(listing(), { ...CONSENT, skip: ["a"] })).toContain("declares none");
  });

  test("a rollback and a superseded version run none, and drop nothing", async () => {
    await at.fillOld("Ada Lovelace");
    const before = await at.snapshot();
    await at.prepare(newWith(splitName), { ...CONSENT, skipIfSuperseded: true });
    expect(await at.snapshot()).toEqual(before);

    await at.prepare(newWith(splitName), START);
    await at.sql(
      ...["first_name", "last_name", "region_id"].map((name) =>
        target.dialect === "postgres"
          ? `alter table customer alter ${name} drop not null`
          : `alter table customer alter ${name} set default '1'`,
      ),
    );
    await at.prepare({ ...OLD, migrations: [{ name: "late", run: () => Promise.reject(new Error("ran")) }] }, START);
    expect(at.warnings()).toContainEqual(expect.stringContaining("late has not run"));
    expect(await at.ledger()).toEqual(["split-name ran"]);
  });

  test("after going back, the old column is not dropped on the strength of the earlier run", async () => {
    await at.fillOld("Ada Lovelace");
    const resources = [resource("Customer", { title: Text({ optional: true }) })];
    const run: DataMigration["run"] = ({ records }) => records.sql`update customer set title = name`;
    const app = defineApp({ resources, migrations: [{ name: "copy", run }] });
    await at.prepare(app, START);
    await at.prepare(OLD);
    expect(await at.failure(app)).toMatch(/nothing was changed[^]*copy ran before the database went back.*--redo copy/);
    // A run that only warns puts the schema back in force, and must not end the doubt.
    const keeping = { mode: "migrate", keepUndeclared: true } as const;
    await at.prepare(app, keeping);
    expect(await at.failure(app)).toContain("--redo copy");
    await at.prepare(app, { ...keeping, redo: ["copy"] });
    expect(await at.rows("customer", "title")).toEqual([["Ada Lovelace"]]);
    expect((await at.prepare(app, PLAN)).problems).toEqual([]);

    await at.prepare(OLD);
    await at.prepare(app, { ...keeping, skip: ["copy"] });
    await at.prepare(app);
    expect([await at.ledger(), await at.columns("customer")]).toEqual([["copy skipped"], ["id", "title?"]]);
  });

  test("hooks run, and jobs and mail commit with it or not at all", async () => {
    const greet = defineJob<string>({ name: "greet", run() {} });
    const hooks = { afterWrite: ({ record }: any, { enqueue }: any) => enqueue(greet, record.code) };
    const Hooked = resource("Region", { code: Text() }, { hooks });
    let fails = true;
    const run: DataMigration["run"] = async ({ records, enqueue }) => {
      await records.create<any>(Hooked, { code: "north" });
      await enqueue(greet, "all");
      if (fails) throw new Error("Not yet.");
    };
    const app = defineApp({ resources: [Hooked], jobs: [greet], migrations: [{ name: "greet", run }] });
    expect(await at.failure(app)).toContain("greet failed. Not yet.");
    expect(at.logged).toContainEqual(
      expect.objectContaining({ level: "error", error: expect.stringContaining("list.test") }),
    );
    expect(await at.rows("haricot_job", "payload")).toEqual([]);
    fails = false;
    await at.prepare(app);
    expect(await at.rows("haricot_job", "payload")).toEqual([['"all"'], ['"north"']]);
  });

  test("it comes before the first administrator and the seed, and its rows do not keep the seed out", async () => {
    const User = resource("User", { username: Username(), password: Password(), role: Enum(["ADMIN", "USER"]) });
    const seen: number[] = [];
    const app = defineApp({
      resources: [Region, User],
      accounts: { resource: User, roles: "role" } as any,
      roles: { USER: [] },
      migrations: [
        { name: "north", run: ({ records }) => records.create<any>(Region, { code: "north" }) },
        { name: "look", run: async ({ records }) => seen.push(await records.count(User)) },
      ],
      seed: async ({ records }) => {
        await records.create<any>(Region, { code: "sample" });
      },
    });
    const settings = { ...at.parts.settings, admin: { username: "admin", password: PASSWORD } };
    const parts = { ...at.parts, settings, app };
    expect((await prepareDatabase(parts, START)).admin).toMatchObject({ username: "admin" });
    if (!at.db.embedded) await seedDatabase(createRuntime(parts));
    expect([seen, await at.rows("region", "code")]).toEqual([[0], [["north"], ["sample"]]]);
    await expect(seedDatabase(createRuntime(parts))).rejects.toThrow("There are regions already");
  });

  test("one that only makes a fragment is not recorded, and nothing is dropped", async () => {
    await at.fillOld("Ada Lovelace");
    const run = () => sql`update customer set first_name = name`;
    expect(await at.failure(newWith({ name: "idle", run }))).toContain("runs nothing");
    expect([await at.ledger(), await at.rows("customer", "name")]).toEqual([[], [["Ada Lovelace"]]]);
  });

  test.each([true, false])(
    "calls that are not awaited end before any drop (transactional: %s)",
    async (transactional) => {
      await at.fillOld("Ada Lovelace");
      const run: DataMigration["run"] = (context) => {
        const records = context.records.asSystem();
        void (async () => {
          for (let turn = 0; turn < 20; turn++) await records.count(Region);
          await splitName.run({ records } as any);
        })();
      };
      await at.prepare(newWith({ name: "hasty", transactional, run }));
      expect(await at.rows("customer", "first_name", "last_name")).toEqual([["Ada", "Lovelace"]]);
      expect(at.warnings()).toContainEqual(expect.stringContaining("Await each call"));
    },
  );

  test("records are read in the database's time zone", async () => {
    const type = target.dialect === "postgres" ? "timestamp" : "datetime";
    await at.sql(
      `create table visit (id integer primary key, began ${type})`,
      "insert into visit values (1, '2026-07-01 12:00')",
    );
    const Visit = resource("Visit", { began: Timestamp(), ended: Timestamp({ optional: true }) }, { existing: true });
    const run: DataMigration["run"] = async ({ records }) =>
      records.update<any>(Visit, 1, { ended: (await records.get<any>(Visit, 1))!.began });
    const app = defineApp({ resources: [Visit], migrations: [{ name: "end", run }] });
    const { settings } = at.parts;
    const zoned = { ...settings, database: { ...settings.database, timeZone: "Europe/Berlin" } };
    const parts = { ...at.parts, settings: zoned, app };
    expect(descriptionsOf((await prepareDatabase(parts, CONSENT)).report)).toContain("Add column visit.ended");
    const { engine } = createRuntime(parts);
    const records = engine.container.outsideRequest({ engine, db: engine.db, caller: { system: true } }).records;
    const noon = new Date("2026-07-01T10:00:00Z");
    expect(await records.get(Visit, 1)).toMatchObject({ began: noon, ended: noon });
  });
});
