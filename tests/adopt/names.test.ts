import { expect, test } from "@jest/globals";
import fc from "fast-check";
import { planAdoption, writeAdoption } from "../../cli/adopt/adopt.js";
import { withResources } from "../../cli/adopt/project.js";
import { FEATURES, SYSTEM_TABLES } from "../../engine/features.js";
import { printAppSchema } from "../../engine/graphql/schema/print-schema.js";
import { createProject } from "../migrations/project.js";
import { useDatabase } from "../migrations/support.js";
import { describeOn, TARGETS } from "../support/databases.js";

const AWKWARD = [
  ["index", "Item", "items", "item_page", "text", "date", "query", "health", "me", "news", "s", "resource"],
  ["__proto__", "toString", "and", "version", "ID_", "parent", "parents_count", "class", "2", "é", "*/ x", "a\nb"],
  ['say "a"', `"'\\"`, "it's", "a`b", "${a}", "a\\", "$1", ":a", "?", "a.b", "x".repeat(63)],
].flat();
const name = fc.oneof(fc.constantFrom(...AWKWARD), fc.stringMatching(/^[ -~]{0,6}[!-~]$/));
const names = (count: number) =>
  fc.uniqueArray(name, { minLength: count, maxLength: count, selector: (text) => text.toLowerCase() });

describeOn(
  TARGETS.filter(({ driver }) => driver !== "embedded"),
  "adopting any names",
  (target) => {
    const at = useDatabase(target);

    test("gives classes that load, and that read and write every column", async () => {
      const quote = (text: string) => at.db.dialect.quote(text);
      const seed = TARGETS.indexOf(target);
      const count = target.driver === "tcp" ? 16 : 6;
      const [tables] = fc.sample(names(count), { seed, numRuns: 1 });
      const columns = fc.sample(names(6), { seed, numRuns: count });
      for (const [position, table] of tables.entries()) {
        const [key, pointer, ...others] = columns[position].map(quote);
        const parent = `${quote(tables[0])} (${quote(columns[0][0])})`;
        await at.db.define(
          `create table ${quote(table)} (${key} int primary key, ${pointer} int, ${others.map((other) => `${other} int`).join()},
            constraint parent_${position} foreign key (${pointer}) references ${parent})`,
        );
      }

      const project = createProject();
      try {
        const adoption = await planAdoption({ db: at.db, app: await project.load(), folder: project.folder });
        await writeAdoption(project.folder, adoption, async () => {});
        const app = await project.load();
        expect(await printAppSchema(app, FEATURES)).toContain(`type ${adoption.files[0].className} `);
        await at.start(app, { systemTables: SYSTEM_TABLES });
        const records = at.records(app);
        for (const [position, table] of tables.entries()) {
          const resource = app.model.resources.find((candidate) => candidate.table.name === table)!;
          expect(resource.fields.map(({ column }) => column)).toEqual(columns[position]);
          const values = [1, position === 0 ? null : 1, 3, 4, 5, 6];
          // A column named version is taken for a lock version, which starts at 0.
          const given = resource.fields.map(({ name, stamp }, index) => [name, stamp ? 0 : values[index]]);
          const data: any = Object.fromEntries(given);
          expect(await records.create<any>(resource.class, data)).toMatchObject(data);
        }
      } finally {
        project.remove();
      }
    });
  },
);

const IMPORT = 'import { Tag } from "./tag.js";\n';
test.each([
  ["an empty list", "defineApp({ resources: [] });", `${IMPORT}defineApp({ resources: [Tag] });`],
  [
    "a list of its own, after an import over several lines",
    'import {\n  A,\n} from "./a.js";\n\nconst resources = [\n  A,\n  ...more,\n];',
    `import {\n  A,\n} from "./a.js";\n${IMPORT}\nconst resources = [A, ...more, Tag];`,
  ],
  [
    "comments, and Windows line ends",
    "import 'a';\r\n// resources: [Old]\r\nx({ resources: [A /* ] */] });",
    `import 'a';\r\n${IMPORT.replace("\n", "\r\n")}// resources: [Old]\r\nx({ resources: [Tag, A /* ] */] });`,
  ],
  ["a list that is made elsewhere", "defineApp({ resources: all() });", undefined],
  ["two lists", "a({ resources: [] }); b({ resources: [] });", undefined],
])("registering a class in index.ts: %s", (_, before, after) => {
  expect(withResources(before, ["Tag"])).toBe(after);
});
