import { expect, test } from "@jest/globals";
import { createProject } from "../migrations/project.js";
import { useDatabase } from "../migrations/support.js";
import { describeOnInRelease, targetsNamed } from "../support/databases.js";

describeOnInRelease(targetsNamed("mysql"), "a command on a database with a time zone", (target) => {
  const at = useDatabase(target);

  test("exports the instant", async () => {
    const project = createProject();
    project.write(
      "item.ts",
      `import { Id, Resource, Timestamp } from "haricot";
      @Resource() export class Item { @Id() id!: number; @Timestamp() at!: Date; }`,
    );
    await at.db.define("create table item (id bigint primary key auto_increment, at datetime(3) not null)");
    await at.sql("insert into item (at) values ('2026-07-01 09:00')");
    const { stdout } = await project.run({ ...at.database.env, DB_TIME_ZONE: "Europe/Berlin" }, "export", "items");
    project.remove();
    expect(stdout).toContain("2026-07-01T07:00:00.000Z");
  });
});
