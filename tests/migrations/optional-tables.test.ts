import { expect, test } from "@jest/globals";
import { bigint } from "../../engine/db/own-columns.js";
import type { OwnTableSpec } from "../../engine/db/tables.js";
import { describeOn, TARGETS } from "../support/databases.js";
import { descriptionsOf, intercepted, resource, useDatabase } from "./support.js";

const own = (name: string): OwnTableSpec => ({
  name: `haricot_${name}`,
  columns: [bigint("id")],
  primaryKey: ["id"],
  indexes: [],
});
const [A, B, LATER] = ["a", "b", "later"].map(own);
const using = (...systemTables: OwnTableSpec[]) => ({ systemTables, optionalTables: [A, B] });
const JARS = [resource("Jar")];

describeOn(TARGETS, "the tables of features that come and go", (target) => {
  const at = useDatabase(target);

  test("are kept, with no warning and no entry in the history, whichever version comes next", async () => {
    await at.start(JARS, using());
    await at.start(JARS, using(A));
    await at.sql("insert into haricot_a values (1)");
    await at.start(JARS, using(B));
    const before = await at.snapshot();
    for (const tables of [[], [A], [B], [A, B]]) {
      for (const mode of ["start", "migrate"] as const) {
        const report = await at.migrate(JARS, { ...using(...tables), mode, allowDataLoss: true });
        expect(report).toMatchObject({ outcome: "upToDate", warnings: [] });
      }
    }
    expect([await at.snapshot(), await at.rows("haricot_a", "id")]).toEqual([before, [["1"]]]);
  });

  test("are made by a start after one that was killed, and by an earlier release", async () => {
    await at.start(JARS, using());
    const dying = intercepted(at.db, (ddl) =>
      ddl?.includes("haricot_a") ? Promise.reject(new Error("killed")) : undefined,
    );
    await expect(at.migrate(JARS, using(A), dying)).rejects.toThrow("killed");
    await at.migrate(JARS, using());
    expect(descriptionsOf(await at.start(JARS, using(A)))).toEqual(["Create table haricot_a"]);

    await at.start(JARS, using(LATER));
    expect(descriptionsOf(await at.start(JARS, using(A, B)))).toEqual(["Create table haricot_b"]);
  });
});
