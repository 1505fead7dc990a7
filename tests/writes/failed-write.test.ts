// The database does not say which of the rows in a statement it refused.
import { expect, test } from "@jest/globals";
import fc from "fast-check";
import { anyone, defineApp, Id, Resource, Text } from "haricot";
import { useApi } from "../support/api.js";
import { describeOn, TARGETS } from "../support/databases.js";

@Resource({ access: { read: anyone, write: anyone } })
class Seat {
  @Id() id!: number;
  @Text({ unique: true }) name!: string;
}

const app = defineApp({ resources: [Seat] });

/** Distinct names, but that the one at `place` repeats an earlier one. */
const namesWithRepeat = (most: number) =>
  fc
    .integer({ min: 2, max: most })
    .chain((count) => fc.tuple(fc.constant(count), fc.integer({ min: 1, max: count - 1 })))
    .chain(([count, place]) =>
      fc.nat(place - 1).map((earlier) => ({
        place,
        names: Array.from({ length: count }, (_, n) => `seat ${n === place ? earlier : n}`),
      })),
    );

describeOn(TARGETS, "the write that failed among many", (target) => {
  const api = useApi(target, app);

  test("is named in a batch, in few statements", () =>
    fc.assert(
      fc.asyncProperty(namesWithRepeat(300), async ({ names, place }) => {
        const operations = names.map((name) => ({ op: "create", resource: "seats", data: { name } }));
        let body: any;
        const sent = await api.statementsOf(
          async () => ({ body } = await api.guest.post("/api/batch", { operations })),
        );
        expect([body.code, body.operation, await api.records.count(Seat)]).toEqual(["CONFLICT", place, 0]);
        expect(sent.length).toBeLessThan(target.dialect === "postgres" ? 45 : 150);
      }),
      { seed: 3, numRuns: 8 },
    ));

  test.each([
    ["an import", "", {}],
    ["a dry run", "?dryRun=true", {}],
    ["an import with a key", "", { "idempotency-key": "seats" }],
  ])("is named in %s, also where it meets a row of an earlier chunk", async (_, query, headers) => {
    const names = Array.from({ length: 1100 }, (_, n) => `seat ${n === 777 ? 3 : n}`);
    const file = `name\n${names.join("\n")}\n`;
    const { body } = await api.guest.post(`/api/seats/import${query}`, file, {
      "content-type": "text/csv",
      ...headers,
    });
    expect([body.code, body.problems, await api.records.count(Seat)]).toMatchObject([
      "CONFLICT",
      [{ line: 779, column: "name" }],
      0,
    ]);
  });
});
