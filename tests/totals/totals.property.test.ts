import { expect, test } from "@jest/globals";
import fc from "fast-check";
import { useApi } from "../support/api.js";
import { describeOnInRelease, TARGETS } from "../support/databases.js";
import { BILLING, Invoice } from "./billing.js";

/** Divides, and rounds half away from zero. */
const rounded = (units: bigint, by: bigint): bigint => (units * 2n + (units < 0n ? -by : by)) / (by * 2n);

function decimal(units: bigint, scale: number): string {
  const digits = String(units < 0n ? -units : units).padStart(scale + 1, "0");
  return `${units < 0n ? "-" : ""}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

const line = fc.record({
  qty: fc.oneof(fc.integer({ min: -2, max: 2 }), fc.integer()),
  price: fc.oneof(fc.bigInt(-15n, 15n), fc.bigInt(1n - 10n ** 12n, 10n ** 12n - 1n)),
  keeper: fc.constantFrom(undefined, "ann", "bob"),
});

describeOnInRelease(TARGETS, "random invoices", (target) => {
  const api = useApi(target, BILLING);

  test("have exact totals of the visible lines, and page through in their order", async () => {
    const ann = await api.addUser("ann", "USER");
    const all = fc.sample(fc.array(line, { maxLength: 4 }), { numRuns: 60, seed: 21 });
    const created = await api.records.createMany(
      Invoice,
      all.map((lines) => ({ name: "R", lines: lines.map((one) => ({ ...one, price: decimal(one.price, 3) })) })),
    );
    const expected = all.map((lines, place) => {
      const visible = lines.filter(({ keeper }) => keeper !== "bob");
      const total = visible.reduce((sum, { qty, price }) => sum + rounded(BigInt(qty) * price, 10n), 0n);
      return {
        id: created[place]!.id,
        total,
        average: visible.length > 0 ? rounded(total, BigInt(visible.length)) : null,
      };
    });

    for (const sort of ["total", "-total", "average", "-average"]) {
      const name = sort.replace("-", "") as "total" | "average";
      const rank = (row: (typeof expected)[number]) => row[name] ?? 10n ** 40n;
      const ordered = expected.toSorted((a, b) => Number(rank(a) - rank(b)) || a.id - b.id);
      const read = [];
      for (let next: string | null = ""; next !== null;) {
        const { body }: any = await ann.get(
          `/api/invoices?fields=${name}&sort=${sort}&limit=7${next && `&after=${next}`}`,
        );
        read.push(...body.data);
        next = body.next;
      }
      expect(read).toEqual(
        (sort === name ? ordered : ordered.toReversed()).map((row) => ({
          id: row.id,
          [name]: row[name] === null ? null : decimal(row[name], 2),
        })),
      );
    }
  });
});
