import { describe, expect, test } from "@jest/globals";
import fc from "fast-check";
import { settingsAsRows } from "../../engine/config/describe-settings.js";
import { readSettings, traceSettings } from "../../engine/config/read-settings.js";
import { parseExactly, parseNotingDigits, stringifyExactly } from "../../engine/model/exact-json.js";
import { jsonType } from "../../engine/model/fields/json.js";
import { withStoredDigits } from "../../engine/model/fields/json-digits.js";
import { passedSettings } from "../../infra/stack/passed-settings.js";

const SEEDED = { seed: 18, numRuns: 300 };

describe("exact JSON", () => {
  const number = fc.stringMatching(/^-?[1-9]\d{0,24}(\.\d{1,20})?$/);
  const { text } = fc.letrec<{ text: string }>((tie) => ({
    text: fc.oneof(
      { maxDepth: 3 },
      number,
      fc
        .oneof(
          fc.string(),
          number.map((digits) => `\\":${digits},`),
        )
        .map((one) => JSON.stringify(one)),
      fc.array(tie("text"), { maxLength: 3 }).map((list) => `[${list.join()}]`),
      fc.tuple(tie("text"), tie("text")).map(([a, b]) => `{"__proto__":${a},"toJSON":${b}}`),
    ),
  }));

  test("any text comes back as it was, and other code gets what JSON.parse gives", () => {
    const holds = (given: string) => {
      expect(stringifyExactly(parseExactly(given))).toBe(given);
      const plain = parseNotingDigits(`[${given}]`);
      expect(JSON.stringify(plain)).toBe(JSON.stringify(JSON.parse(`[${given}]`)));
      expect(jsonType().toStored(jsonType().parse(plain))).toBe(`[${given}]`);
    };
    fc.assert(fc.property(text, holds), SEEDED);
  });

  test.each(["[1e999]", "[1e-999]"])("%s is refused", (given) => {
    expect(() => jsonType().parse(parseNotingDigits(given))).toThrow("Must be JSON.");
  });

  test("a rounded number that could be either of two is refused", () => {
    const stored = parseExactly("[912345678901234567891,912345678901234567892]") as any;
    expect(() => withStoredDigits([Number(stored[1])], stored)).toThrow("more digits");
  });
});

describe("the time zone's setting", () => {
  const envOf = (url: string, more = {}) => ({ JDBC_CONNECTION_STRING: url, DB_USERNAME: "app", ...more });
  const zoneOf = (options: string, more = {}) =>
    readSettings(envOf(`jdbc:mysql://h/d?${options}`, more)).database.timeZone;

  test.each([
    ["serverTimezone=Asia/Shanghai", "Asia/Shanghai"],
    ["serverTimezone=Europe%2FBerlin", "Europe/Berlin"],
    ["serverTimezone=GMT%2B8", "+08:00"],
    ["serverTimezone=GMT+8", "+08:00"],
    ["serverTimezone=UTC-0330", "-03:30"],
    ["connectionTimeZone=+08:00", "+08:00"],
    ["serverTimezone=Etc/GMT+8", "Etc/GMT+8"],
    ["serverTimezone=CTT", "Asia/Shanghai"],
    ["serverTimezone=EST", "-05:00"],
    ["serverTimezone=CET", "CET"],
    ["serverTimezone=GMT", "UTC"],
    ["connectionTimeZone=SERVER", "SERVER"],
    ["connectionTimeZone=LOCAL", new Intl.DateTimeFormat().resolvedOptions().timeZone],
    ["serverTimezone=UTC&connectionTimeZone=PST", "America/Los_Angeles"],
    ["serverTimezone=", undefined],
  ])("%s is %s", (options, zone) => expect(zoneOf(options)).toBe(zone));

  test.each(["jdbc:postgresql", "jdbc:mariadb", "postgres", "mysql"])("%s: has it too", (scheme) => {
    const rows = settingsAsRows(traceSettings(envOf(`${scheme}://h/d?serverTimezone=GMT%2B8`)));
    expect(rows).toContainEqual({ path: "database.timeZone", value: "+08:00", origin: "JDBC_CONNECTION_STRING" });
  });

  test("DB_TIME_ZONE beats the URL, and reaches the stack", () => {
    const env = { DB_TIME_ZONE: "Asia/Tokyo" };
    expect([zoneOf("serverTimezone=nowhere", env), passedSettings(env)]).toEqual(["Asia/Tokyo", env]);
    expect(() => passedSettings({ DB_TIME_ZONE: "LOCAL" })).toThrow("UTC on Lambda");
  });

  test("an unknown one is refused", () => {
    expect(() => zoneOf("serverTimezone=Europe/Berln")).toThrow(/serverTimezone.*not "Europe\/Berln"/);
    expect(() => zoneOf("", { DB_TIME_ZONE: "+25:00" })).toThrow("DB_TIME_ZONE must be a time zone");
  });
});
