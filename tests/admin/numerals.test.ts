import { describe, expect, test } from "@jest/globals";
import fc from "fast-check";
import { readConditions, withCondition, withoutCondition, withoutOther } from "../../admin/list/filters/conditions.js";
import { numeralsOf } from "../../admin/model/numerals.js";

const SEEDED = { seed: 7, numRuns: 300 };
const LOCALES = ["en", "de", "fr", "de-CH", "en-IN", "es", "sv", "ar-EG", "fa", "bn", "he"];

describe.each(LOCALES)("numbers in %s", (locale) => {
  const { show, spell, read } = numeralsOf(locale);

  test("a decimal is shown as Intl would, and reads back digit for digit", () => {
    const whole = fc.oneof(fc.bigInt(0n, 2_000n), fc.bigInt(0n, 10n ** 7n), fc.bigInt(0n, 10n ** 35n));
    const fraction = fc.stringMatching(/^\d{0,6}$/);
    const property = fc.property(fc.constantFrom("", "-"), whole, fraction, (sign, before, after) => {
      const text = `${sign}${before}${after && "."}${after}`;
      const intl = new Intl.NumberFormat(locale, { minimumFractionDigits: after.length });
      expect(show(text)).toBe(intl.format(text as `${number}`));
      expect([read(show(text), after.length), read(spell(text), after.length)]).toEqual([text, text]);
    });
    fc.assert(property, SEEDED);
  });

  test("a float reads back, also with an exponent", () => {
    const thousandths = fc.integer({ min: -999_999, max: 999_999 }).chain((n) => fc.constantFrom(n, n / 1000));
    const property = fc.property(
      fc.oneof(fc.double({ noNaN: true, noDefaultInfinity: true }), thousandths),
      (value) => {
        const text = String(value);
        expect([read(show(text), undefined), read(spell(text), undefined)]).toEqual([text, text]);
      },
    );
    fc.assert(property, SEEDED);
  });
});

test.each<[string, string, number | undefined, string | undefined]>([
  ["de", "1.200", 2, "1200"],
  ["de", "9,50", 2, "9.50"],
  ["de", "1,200", 3, "1.200"],
  ["de", "1.200", 3, undefined],
  ["de", "1,200", 2, undefined],
  ["de", "1,000", 0, undefined],
  ["de", "9.50", 2, undefined],
  ["de", "0.200", 2, undefined],
  ["de", "1,234.50", 2, undefined],
  ["en", "1,200", 2, "1200"],
  ["en", "1.200", 2, undefined],
  ["en", "9,50", 2, undefined],
  ["en", "12,34,567", 0, undefined],
  ["en", "１２．５", 2, "12.5"],
  ["en", "1_000", 0, undefined],
  ["en", "10²", 0, undefined],
  ["en", "-", 0, undefined],
  ["en-IN", "12,34,567", 0, "1234567"],
  ["en-IN", "1,234,567", 0, "1234567"],
  ["fr", "1 200,5", 2, "1200.5"],
  ["fr", "9.50", 2, "9.50"],
  ["fr", "1.200", undefined, undefined],
  ["fr", "12 5", 2, undefined],
  ["de-CH", "1'200.50", 2, "1200.50"],
  ["de-CH", "1’200.50", 2, "1200.50"],
  ["de-CH", "1,200", 2, undefined],
  ["es", "1.200", 0, "1200"],
  ["sv", "−9,5", 2, "-9.5"],
  ["sv", "-9,5", 2, "-9.5"],
  ["ar-EG", "٩٫٥", 2, "9.5"],
  ["ar-EG", "9.5", 2, "9.5"],
  ["ar-EG", "١٫٢٠٠", 2, undefined],
])("in %s, %s with scale %s reads as %s", (locale, typed, scale, expected) => {
  expect(numeralsOf(locale).read(typed, scale)).toBe(expected);
});

describe("several conditions on one field", () => {
  const members: any[] = [{ name: "qty" }, { name: "roleIds", link: { name: "roles", kind: "manyToMany" } }];

  test("each is read back, and can be removed alone", () => {
    const condition = fc.record({
      member: fc.constantFrom(...members),
      operator: fc.constantFrom("eq", "ne"),
      operand: fc.nat(3),
    });
    const before = { q: "lamp", roles: { name: { eq: "USER" } }, and: [{ or: [] }] };
    const conditions = fc.uniqueArray(condition, { minLength: 1, selector: (one) => JSON.stringify(one) });
    const property = fc.property(conditions, (all) => {
      const filter = [...all, ...all].reduce(withCondition, before);
      const read = (from: typeof filter) => new Set(readConditions(from, members).conditions);
      expect(read(filter)).toEqual(new Set(all));
      expect(read(withoutCondition(filter, all[0]!))).toEqual(new Set(all.slice(1)));
      expect(read(withoutOther(filter, "and", members))).toEqual(new Set(all));
      expect(all.reduce(withoutCondition, filter)).toEqual(before);
    });
    fc.assert(property, SEEDED);
  });
});
