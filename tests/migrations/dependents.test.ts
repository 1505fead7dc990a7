import { expect, test } from "@jest/globals";
import { Integer, Text } from "haricot";
import { describeOn, TARGETS } from "../support/databases.js";
import { resource, useDatabase } from "./support.js";

const members = { name: Text({ max: 5 }), size: Integer() };
const OLD = [resource("Jar", members)];
const WIDER = [resource("Jar", { ...members, name: Text({ max: 50 }) })];
const NAMELESS = [resource("Jar", { size: members.size })];
const consent = { allowDataLoss: true };

describeOn(TARGETS, "what else uses a table", (target) => {
  const at = useDatabase(target);
  const problemsOf = async (schema: any[]) => (await at.migrate(schema, { plan: true })).problems;

  test("a plan foresees a view, and only where its column or table is concerned", async () => {
    await at.start(OLD);
    await at.sql("create view labels as select j.name from jar j");
    expect(await problemsOf(NAMELESS)).toEqual([
      "jar.name cannot be dropped while the view labels uses it. Change or drop that first.",
    ]);
    await at.refuses([], "jar cannot be dropped while the view labels uses it", consent);
    await at.settle([resource("Jar", { name: members.name })], consent);
  });

  if (target.driver !== "tcp") return;

  if (target.dialect === "mysql") {
    test("a rename warns of the views and triggers that it breaks, and a generated column stops a drop", async () => {
      await at.start(OLD);
      await at.sql(
        "create view labels as select name from jar",
        "create trigger tidy before insert on jar for each row set new.name = trim(new.name)",
        "alter table jar add column twice int as (size * 2)",
      );
      const renamed = [resource("Jar", { title: Text({ max: 5, renamedFrom: "name" }) })];
      expect(await at.migrate(renamed, { plan: true })).toMatchObject({
        warnings: [expect.stringContaining("view labels uses jar.name"), expect.stringContaining("trigger tidy")],
        problems: [expect.stringContaining("jar.size cannot be dropped while the generated column twice")],
      });
      await at.settle(WIDER);
    });
    return;
  }

  test.each([
    ["view labels", "create view labels as select name from jar"],
    ["materialized view labels", "create materialized view labels as select name from jar"],
    ["rule quiet on table jar", "create rule quiet as on insert to jar where new.name = '' do instead nothing"],
    ["policy named on table jar", "create policy named on jar using (name <> '')"],
    [
      "trigger tidy on table jar",
      "create trigger tidy before update of name on jar for each row execute function suppress_redundant_updates_trigger()",
    ],
    ["generated column loud of table jar", "alter table jar add loud text generated always as (upper(name)) stored"],
  ])("the %s stops a change of type in the plan, as it would in the database", async (what, statement) => {
    await at.start(OLD);
    await at.sql(statement);
    const problem = `jar.name cannot change its type while the ${what} uses it. Drop that, migrate, and create it again.`;
    expect(await problemsOf(WIDER)).toEqual([problem]);
    await at.refuses(WIDER, problem, { mode: "start" });
    await expect(at.sql("alter table jar alter name type varchar(50)")).rejects.toThrow("cannot alter type");
  });

  test("what belongs to a table goes along with it, and a check or an index stops nothing", async () => {
    await at.start(OLD);
    await at.sql("alter table jar add check (name <> '')", "create index on jar (lower(name)) where name <> 'a'");
    await at.settle(WIDER);
    await at.sql("create policy named on jar using (name <> '')");
    expect((await at.migrate([], consent)).changes).toMatchObject([{ description: "Drop table jar" }]);
  });
});
