import { describe, expect, test } from "@jest/globals";
import fc from "fast-check";
import { anyone, defineApp, defineJob, Id, Resource } from "../../engine/index.js";
import { decodePayload, encodePayload } from "../../engine/jobs/payload.js";
import { useApi } from "../support/api.js";
import { describeOnOneDriver, TARGETS } from "../support/databases.js";
import { contextOf, jobRows } from "../support/jobs.js";

@Resource({ access: { read: anyone } })
class Thing {
  @Id() id!: number;
}

const run = () => {};

test.each([
  [[{ run }], "jobs[0] has no name"],
  [[{ name: "a b", run }], 'cannot use its option "name"'],
  [[{ name: "a" }], "The job a has nothing to do"],
  [[{ name: "haricot.mail", run }], 'starts with "haricot."'],
  [
    [
      { name: "a", run },
      { name: "A", run },
    ],
    "The job A is declared twice",
  ],
  [[{ name: "a", run, retires: 3 }], 'has no option "retires". Did you mean "retries"?'],
  [[{ name: "a", run, cron: "0 2 * * *" }], 'has no option "cron". Did you mean "schedule"?'],
  [[{ name: "a", run, retries: -1 }], "a whole number from 0 to 1000"],
  [[{ name: "a", run, schedule: "0 2 * * *", timeZone: "Europe/Berlni" }], 'a time zone, like "Europe/Berlin"'],
  [[{ name: "a", run, timeZone: "Europe/Berlin" }], "has a timeZone and no schedule"],
  [[undefined], "a list of what defineJob returns"],
])("a wrong job stops the start: %j", (jobs, problem) => {
  expect(() => defineApp({ resources: [Thing], jobs: jobs as any })).toThrow(problem);
});

describe("a payload", () => {
  test("comes back equal", () => {
    const key = fc.oneof(fc.string(), fc.constantFrom("$date", "$$bigint", "$", "$undefined", "__proto__"));
    const values = [
      fc.string({ unit: "binary" }),
      fc.double({ noNaN: true, noDefaultInfinity: true }).filter((number) => !Object.is(number, -0)),
      fc.boolean(),
      fc.constant(null),
      fc.bigInt(),
      fc.date({ noInvalidDate: true }),
      fc.uint8Array(),
    ];
    const property = fc.property(fc.anything({ key, values }), (payload) => {
      expect(decodePayload(encodePayload(payload))).toEqual(payload);
    });
    fc.assert(property, { seed: 19, numRuns: 500 });
  });

  test("keeps its stored form, which queued jobs rely on", () => {
    const stored =
      '{"at":{"$date":"1970-01-01T00:00:00.000Z"},"n":{"$bigint":"1"},"$$a":[{"$bytes":"AQ=="},{"$undefined":""}]}';
    const payload = { at: new Date(0), n: 1n, $a: [new Uint8Array([1]), undefined] };
    expect([encodePayload(payload), decodePayload(stored)]).toEqual([stored, payload]);
  });
});

describeOnOneDriver(TARGETS, "enqueue", (target) => {
  const known = defineJob<any>({ name: "known", run });
  const api = useApi(target, defineApp({ resources: [Thing], jobs: [known] }));
  const circular: any = {};
  circular.self = circular;

  test.each<[string, any[]]>([
    ["takes what defineJob returns", ["known"]],
    ["The job other is not registered", [defineJob({ name: "other", run })]],
    ["payload.ids is an instance of Set", [known, { ids: new Set([1]) }]],
    ["payload.list[1] is NaN", [known, { list: [1, Number.NaN] }]],
    ["payload.run is a function", [known, { run }]],
    ["payload is an invalid Date", [known, new Date("soon")]],
    ["payload is circular", [known, circular]],
    ["and the limit is 1048576", [known, "x".repeat(2 ** 20)]],
    ['option "runAt". It must be a valid Date', [known, 1, { runAt: "2030-01-01" }]],
    ['option "key". It must be text of 1 to 255', [known, 1, { key: 7 }]],
    ['has no option "delay"', [known, 1, { delay: 5 }]],
  ])("refuses: %s", async (problem, [job, ...rest]) => {
    await expect(contextOf(api).enqueue(job, ...rest)).rejects.toThrow(problem);
    expect(await jobRows(api)).toEqual([]);
  });
});
