import { expect, test } from "@jest/globals";
import fc from "fast-check";
import * as haricot from "haricot";
import { IDEMPOTENCY_TABLE } from "../../engine/records/tables.js";
import { describeOn, describeOnInRelease } from "../support/databases.js";
import { aroundData, OVER_TCP, resource, useDatabase } from "./support.js";

const Lid = resource("Lid");
const KINDS: Record<string, { declare: (options: any) => PropertyDecorator; value: unknown; long?: boolean }> = {
  short: { declare: (options) => haricot.Text({ max: 2, ...options }), value: "1" },
  text: { declare: haricot.Text, value: "2026-03-01" },
  caseless: { declare: (options) => haricot.Text({ ignoreCase: true, ...options }), value: "Ab" },
  url: { declare: haricot.Url, value: "/a" },
  long: { declare: haricot.LongText, value: "1.5", long: true },
  integer: { declare: haricot.Integer, value: 1 },
  big: { declare: haricot.BigInteger, value: "9007199254740993" },
  decimal: { declare: haricot.Decimal, value: "1.50" },
  float: { declare: haricot.Float, value: 2.5 },
  boolean: { declare: haricot.Bool, value: true },
  date: { declare: haricot.DateOnly, value: "2026-03-01" },
  timestamp: { declare: haricot.Timestamp, value: new Date("2026-03-01T09:30:00Z") },
  choice: { declare: (options) => haricot.Enum(["1", "B"], options), value: "1" },
  json: { declare: haricot.Json, value: 1, long: true },
  uuid: { declare: haricot.Uuid, value: "123e4567-e89b-42d3-a456-426614174000" },
  relation: { declare: (options) => haricot.BelongsTo(() => Lid, { ...options, column: "value" }), value: 1 },
};

const declaration = fc.record({
  kind: fc.constantFrom(...Object.keys(KINDS)),
  optional: fc.boolean(),
  hasDefault: fc.boolean(),
  key: fc.constantFrom({}, { index: true }, { unique: true }),
});

function jarOf({ kind, optional, hasDefault, key }: typeof declaration extends fc.Arbitrary<infer T> ? T : never) {
  const { declare, value, long } = KINDS[kind];
  return resource("Jar", {
    value: declare({ optional, ...(hasDefault && kind !== "relation" && { default: value }), ...(!long && key) }),
  });
}

describeOn(OVER_TCP, "any change to a field", (target) => {
  const at = useDatabase(target);

  test("is refused before anything is touched, or is made in one run", async () => {
    const property = fc.asyncProperty(declaration, declaration, fc.boolean(), async (from, to, filled) => {
      // Only a conversion tells PostgreSQL whether a text is JSON. It rolls back, but no plan foresees it.
      fc.pre(!(target.dialect === "postgres" && to.kind === "json" && filled));
      const [before, after] = [from, to].map((declared) => [jarOf(declared), Lid]);
      if ((await at.migrate(before, { plan: true })).problems.length > 0) return;
      await at.start(before);
      await at.sql("insert into lid values (1)");
      const data: any = { [from.kind === "relation" ? "valueId" : "value"]: KINDS[from.kind].value };
      if (filled) await at.records(before).create<any>(before[0], data);

      const { problems } = await at.migrate(after, { plan: true });
      if (problems.length > 0) {
        await at.refuses(after, problems[0], { allowDataLoss: true });
        return;
      }
      await at.settle(after, { allowDataLoss: true });
      expect((await at.rows("jar", "value")).filter(([value]) => value !== null)).toHaveLength(filled ? 1 : 0);
    });
    await fc.assert(
      property.afterEach(() => at.sql("drop table if exists jar", "drop table if exists lid")),
      { seed: 3, numRuns: 10 },
    );
  });
});

describeOnInRelease(OVER_TCP, "any change to a field, with a data migration in between", (target) => {
  const at = useDatabase(target);

  test("keeps the old values and takes the old version's writes meanwhile, and ends as it does without", async () => {
    const property = fc.asyncProperty(declaration, declaration, fc.boolean(), async (from, to, filled) => {
      fc.pre(!(target.dialect === "postgres" && to.kind === "json" && filled));
      const [before, after] = [from, to].map((declared) => [jarOf(declared), Lid]);
      if ((await at.migrate(before, { plan: true })).problems.length > 0) return;
      const data: any = { [from.kind === "relation" ? "valueId" : "value"]: KINDS[from.kind].value };
      const write = () => at.records(before).create<any>(before[0], data);
      async function outcome(options: object) {
        await at.empty();
        // A key that ignores case takes its locks there.
        await at.start(before, { systemTables: [IDEMPOTENCY_TABLE] });
        await at.sql("insert into lid values (1)");
        if (filled) await write();
        const run = at.migrate(after, { allowDataLoss: true, ...options });
        const refusal = await run.then(
          () => undefined,
          (error) => error,
        );
        if (refusal)
          return expect(refusal.message).toMatch(/^The (database cannot be migrated|migration cannot be finished)/);
        return [await at.table("jar"), await at.rows("jar", "value")];
      }
      const meanwhile = async () => {
        expect((await at.rows("jar", "value")).filter(([value]) => value !== null)).toHaveLength(filled ? 1 : 0);
        if (!filled) await at.records(before).delete(before[0], (await write()).id);
      };
      expect(await outcome(aroundData(meanwhile))).toEqual(await outcome({}));
    });
    await fc.assert(
      property.afterEach(() => at.empty()),
      { seed: 3, numRuns: 15 },
    );
  });
});
