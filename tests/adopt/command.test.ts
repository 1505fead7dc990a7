import { afterEach, beforeEach, expect, test } from "@jest/globals";
import { createProject, INDEX, type Project } from "../migrations/project.js";
import { useDatabase } from "../migrations/support.js";
import { describeOn, TARGETS } from "../support/databases.js";

describeOn(
  TARGETS.filter(({ name }) => name === "mysql"),
  "haricot adopt",
  (target) => {
    const at = useDatabase(target);
    let project: Project;
    beforeEach(async () => {
      project = createProject();
      await at.sql(
        "create table item (id int auto_increment primary key, sku varchar(9))",
        "create table parts (id int auto_increment primary key, item_id int, foreign key (item_id) references item (id))",
        "create table pairs (a int, b int, primary key (a, b))",
      );
    });
    afterEach(() => project.remove());

    /** As an Elastic Beanstalk application has its database. */
    function adopt(...parameters: string[]) {
      const { host, pathname, username, password } = new URL(at.database.url!);
      const env = {
        JDBC_CONNECTION_STRING: `jdbc:mysql://${host}${pathname}`,
        DB_USERNAME: decodeURIComponent(username),
        DB_PASSWORD: decodeURIComponent(password),
      };
      return project.run(env, "adopt", ...parameters);
    }

    test("writes and registers the classes, says what it left, and never writes over a file", async () => {
      const [files, tables] = [project.contents(), await at.tables()];
      const plan = await adopt("--plan");
      expect(project.contents()).toEqual(files);

      const { code, stdout } = await adopt();
      expect(code).toBe(0);
      expect(stdout).toContain("schema/part.ts  parts");
      expect(stdout).toMatch(/\nMapped 3 of 3 tables and 5 of 6 columns.\n$/);
      expect(stdout).toContain("item is declared already by Item, which leaves out sku");
      expect(project.read("part.ts")).toContain("@BelongsTo(() => Item, { optional: true }) item?: Item;");
      expect(plan.stdout).toContain(project.read("part.ts"));
      expect(project.read("index.ts")).toContain("resources: [Item, User, Role, Pair, Part],");
      expect(await at.tables()).toEqual(tables);

      const written = project.contents();
      expect((await adopt()).stdout).toContain("There is nothing new to adopt.");
      expect(project.contents()).toEqual(written);
    });

    test("leaves every file as it was when it fails", async () => {
      project.write(
        "index.ts",
        `${INDEX.replace("export default", "const app =")}
        if (app.model.resources.length > 3) throw new Error("Too many.");
        export default app;`,
      );
      const files = project.contents();
      expect(await adopt("prats")).toMatchObject({ code: 1, stderr: expect.stringMatching(/named prats.*parts/) });
      expect(await adopt("parts")).toMatchObject({ code: 1, stderr: expect.stringContaining("Nothing was adopted.") });
      expect(project.contents()).toEqual(files);
    });
  },
);
