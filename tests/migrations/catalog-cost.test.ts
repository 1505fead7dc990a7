import { expect, test } from "@jest/globals";
import { incomingKeysReader } from "../../engine/db/catalog/incoming-keys.js";
import { readOutline } from "../../engine/db/catalog/outline.js";
import { readCatalog } from "../../engine/db/catalog/read-catalog.js";
import type { Executor } from "../../engine/db/database.js";
import { sql } from "../../engine/db/sql.js";
import { useApi } from "../support/api.js";
import { describeOn, TARGETS } from "../support/databases.js";

/** The default of `jit_above_cost`. Compiling such a statement takes far longer than running it. */
const COMPILED_ABOVE = 100_000;

describeOn(
  TARGETS.filter(({ dialect }) => dialect === "postgres"),
  "reading the catalog",
  (target) => {
    const api = useApi(target);

    test("sends nothing that PostgreSQL would first compile to machine code", async () => {
      const { db, model } = api.runtime.engine;
      const costs: number[] = [];
      const explaining: Executor = {
        ...db,
        async query(statement) {
          const plan = JSON.parse(String(await db.query(sql`explain (format json) ${statement}`)));
          costs.push(plan[0].Plan["Total Cost"]);
          return db.query(statement);
        },
      };
      const own = model.resources.map(({ table }) => table);
      const tables = [...own, ...own.map(({ name }) => ({ name, schema: "information_schema" }))];
      await readCatalog(explaining, ["information_schema"]);
      await incomingKeysReader(explaining, await readOutline(explaining, tables))(tables);
      expect(costs).not.toEqual([]);
      expect(Math.max(...costs)).toBeLessThan(COMPILED_ABOVE);
    });
  },
);
