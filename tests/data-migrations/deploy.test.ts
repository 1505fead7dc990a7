import { expect, test } from "@jest/globals";
import { BelongsTo, type DataMigration, defineApp, Integer, Text } from "haricot";
import { descriptionsOf, resource } from "../migrations/support.js";
import { describeOn, TARGETS } from "../support/databases.js";
import { CONSENT, Customer, newWith, OLD, OldCustomer, PLAN, Region, splitName, START, useDeploys } from "./support.js";

const FINAL = ["first_name", "id", "last_name", "region_id"];
const LOOSE = ["first_name?", "id", "last_name?", "name?", "region_id?"];

describeOn(TARGETS, "a deploy with a data migration", (target) => {
  const at = useDeploys(target);

  test("adds, fills, tightens and drops, as its plan says, and only with consent", async () => {
    await at.fillOld("Ada Lovelace", "Alan Turing");
    const [app, before] = [newWith(splitName), await at.snapshot()];
    const plan = await at.prepare(app, PLAN);
    expect(await at.failure(app, { mode: "migrate" })).toMatch(
      /nothing was changed[^]*customer.name[^]*--allow-data-loss/,
    );
    expect(await at.snapshot()).toEqual(before);

    const report = await at.prepare(app);
    expect(descriptionsOf(report)).toEqual(descriptionsOf(plan));
    const descriptions = descriptionsOf(report);
    expect(descriptions.slice(descriptions.indexOf("Run the data migration split-name") + 1)).toEqual([
      expect.stringMatching(/^Drop index customer_name/),
      "Make customer.first_name required",
      "Make customer.last_name required",
      "Make customer.region_id required",
      "Add a unique key on customer.last_name",
      "Add a foreign key from customer.region_id to region",
      "Drop column customer.name",
    ]);
    expect(await at.rows("customer", "first_name", "last_name")).toEqual([
      ["Ada", "Lovelace"],
      ["Alan", "Turing"],
    ]);
    expect(await at.columns("customer")).toEqual(FINAL);
    expect(await at.prepare(app)).toMatchObject({ outcome: "upToDate", changes: [] });
    expect(at.warnings()).toEqual([]);
  });

  test("a start runs it through the pipeline and keeps the old column, which a later migrate drops", async () => {
    await at.fillOld("Ada Lovelace");
    const app = newWith({
      name: "split-name",
      async run({ records }) {
        const { id: regionId } = await records.create<any>(Region, { code: "north" });
        for (const { id, name } of await records.sql<any>`select id, name from customer`) {
          expect(await records.get(Customer, id)).toMatchObject({ firstName: null, regionId: null });
          const [firstName, lastName] = name.split(" ");
          await records.update<any>(Customer, id, { firstName, lastName, regionId });
        }
        await records.create<any>(Customer, { firstName: "Walk", lastName: "In", regionId });
      },
    });
    await at.prepare(app, START);
    expect(await at.columns("customer")).toEqual(FINAL.toSpliced(3, 0, "name?"));
    expect(await at.rows("haricot_change", "action")).toEqual([["create"], ["update"]]);
    expect(at.warnings()).toEqual([expect.stringContaining("Its data is kept")]);
    expect(descriptionsOf(await at.prepare(app))).toEqual(["Drop column customer.name"]);
    expect(await at.rows("customer", "last_name")).toEqual([["In"], ["Lovelace"]]);
  });

  test("a failure is rolled back, the old version serves, and the next run goes on", async () => {
    await at.fillOld("Ada Lovelace");
    const faulty: DataMigration = {
      ...splitName,
      run: async (context) => (
        await splitName.run(context),
        context.records.sql`update customer set first_name = nmae`
      ),
    };
    const message = await at.failure(newWith({ name: "first", run() {} }, faulty));
    expect(message).toMatch(
      /split-name failed.*nmae[^]*rolled back.*have been made.*first has run[^]*--skip split-name/,
    );
    expect(await at.rows("region", "id")).toEqual([]);
    expect(await at.columns("customer")).toEqual(LOOSE);
    expect(await at.ledger()).toEqual(["first ran"]);

    expect((await at.prepare(OLD, START)).outcome).toBe("superseded");
    await at.records(OLD).create<any>(OldCustomer, { name: "Alan Turing" });
    await expect(at.records(OLD).create<any>(OldCustomer, { name: "Alan Turing" })).rejects.toThrow();
    await at.prepare(newWith(splitName));
    expect(await at.rows("customer", "last_name")).toEqual([["Lovelace"], ["Turing"]]);
  });

  test("rows that it leaves broken are refused afterwards, and another mends them", async () => {
    await at.fillOld("Ada Byron", "George Byron");
    const spoil: DataMigration = {
      name: "spoil",
      run: ({ records }) =>
        records.sql`update customer set first_name = null, region_id = 999 where first_name = 'Ada'`,
    };
    const message = await at.failure(newWith(splitName, spoil));
    for (const part of ["is null in 1 row", '"999"', '"Byron"', "split-name, spoil have run", "--redo NAME"])
      expect(message).toContain(part);
    expect(message).not.toMatch(/nothing was changed/i);
    expect(await at.columns("customer")).toEqual(LOOSE);

    const mend: DataMigration = {
      name: "mend",
      run: ({ records }) => records.sql`update customer set first_name = 'Ada', last_name = 'King',
        region_id = (select min(id) from region) where first_name is null`,
    };
    await at.prepare(newWith(splitName, spoil, mend));
    expect(await at.columns("customer")).toEqual(FINAL);
  });

  test("it sees new names and wider types, while narrower types, defaults and its relations' rules wait or stay", async () => {
    const Lid = resource("Lid");
    const lid = () => BelongsTo(() => Lid, { onDelete: "cascade" });
    const old = { name: Text({ max: 3 }), size: Text(), code: Text(), note: Text({ optional: true }), lid: lid() };
    await at.prepare(defineApp({ resources: [Lid, resource("Jar", old)] }), START);
    await at.sql(
      "insert into lid values (1), (2)",
      "insert into jar values (1, 'a', 'many', 'ab-long', null, 1), (2, 'b', '7', 'x', null, 1), (3, 'c', '?', 'y', null, 2)",
    );
    const members = {
      title: Text({ renamedFrom: "name" }),
      size: Integer({ optional: true, index: true }),
      code: Text({ max: 2 }),
      note: Text({ default: "none" }),
      lid: lid(),
    };
    const run: DataMigration["run"] = async ({ records }) => {
      await records.sql`delete from lid where id = 2`;
      await records.sql`update pot set title = 'longer', size = null, code = 'AB', note = 'own' where size = 'many' and note is null`;
    };
    const resources = [Lid, resource("Pot", members, { renamedFrom: "Jar" })];
    const app = defineApp({ resources, migrations: [{ name: "tidy", run }] });
    expect(await at.failure(app, START)).toMatch(/nothing was changed[^]*Pot.size.*--allow-data-loss/);
    await at.prepare(app);
    expect(await at.rows("pot", "title", "size", "code", "note")).toEqual([
      ["b", "7", "x", "none"],
      ["longer", null, "AB", "own"],
    ]);
    expect((await at.prepare(app, PLAN)).changes).toEqual([]);
  });

  test("a new database passes over what reads the old tables, and gets the reference rows", async () => {
    const migrations: DataMigration[] = [
      splitName,
      {
        name: "old-type",
        run: ({ records }) => records.sql`update customer set last_name = 'x' where trim(id) = 'many'`,
      },
      {
        name: "old-table",
        run: async ({ records }) => (await records.sql<any>`select count(*) as n from client`)[0].n,
      },
    ];
    await at.prepare(newWith(...migrations), START);
    expect(await at.rows("region", "code")).toEqual([["north"]]);
    expect(await at.columns("customer")).toEqual(FINAL);
    expect(await at.ledger()).toEqual(["old-table skipped", "old-type ran", "split-name ran"]);

    const later: DataMigration = { name: "later", run: ({ records }) => records.sql`update customer set name = 'x'` };
    expect(await at.failure(newWith(...migrations, later))).toContain("later failed");
  });

  test("a new database is still new after a failure, and never passes over rows that are inserted", async () => {
    const stale: DataMigration = {
      name: "add",
      run: ({ records }) => records.sql`insert into region (title) values ('x')`,
    };
    expect(await at.failure(newWith(stale, splitName), START)).toMatch(/add failed.*title/);
    await at.prepare(newWith({ name: "add", run() {} }, splitName), START);
    expect(await at.ledger()).toEqual(["add ran", "split-name ran"]);
  });

  test("another application's tables are no new database", async () => {
    await at.sql("create table customer (id integer primary key, name varchar(255) not null)");
    const app = defineApp({
      resources: [resource("Customer", { name: Text() }, { existing: true })],
      migrations: [{ name: "trim", run: ({ records }) => records.sql`update customer set name = trim(nmae)` }],
    });
    expect(await at.failure(app, START)).toContain("trim failed");
    expect(descriptionsOf(await at.prepare(app, { ...CONSENT, skip: ["trim"] }))).toEqual([
      "Skip the data migration trim",
    ]);
    expect(await at.ledger()).toEqual(["trim skipped"]);
  });
});
