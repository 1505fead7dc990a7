// A poll's cost while the database must keep old row versions, and what it must still find.
import { afterEach, expect, jest, test } from "@jest/globals";
import { raw, sql } from "../../engine/db/sql.js";
import { GAP_REVIEW_MS } from "../../engine/records/history/closed-gaps.js";
import { atMost, without } from "../../engine/records/history/id-ranges.js";
import { startApi, useApi } from "../support/api.js";
import { describeOn, TARGETS } from "../support/databases.js";
import { crowdApp, Notice } from "./crowd-app.js";

test("ranges of ids lose what is taken out, and when joined cover all that they did", () => {
  const ranges = (...ends: [number, number][]) => ends.map(([a, b]) => ({ first: BigInt(a), last: BigInt(b) }));
  expect(without(ranges([1, 9], [20, 29]), ranges([0, 1], [4, 5], [9, 28]))).toEqual(ranges([2, 3], [6, 8], [29, 29]));
  expect(atMost(ranges([1, 1], [3, 3], [50, 51], [55, 55], [90, 99]), 3)).toEqual(ranges([1, 3], [50, 55], [90, 99]));
});

describeOn(
  TARGETS.filter(({ driver }) => driver !== "embedded"),
  "polling the feed",
  (target) => {
    const api = useApi(target, crowdApp);
    afterEach(() => void jest.restoreAllMocks());
    let next = "";
    let skippedMs = 0;

    async function poll() {
      const { body } = await api.guest.get(`/api/changes?after=${next}`);
      next = body.next;
      return body.data.map(({ record }: any) => record.views);
    }
    async function pollAfterPauses() {
      const now = () => process.uptime() * 1000 + skippedMs;
      jest.spyOn(performance, "now").mockImplementation(now);
      const found: number[] = [];
      for (let pause = 0; pause < 3; pause++, skippedMs += GAP_REVIEW_MS) found.push(...(await poll()));
      return found;
    }
    /** Entries of a table that nobody follows. */
    async function fill(thousands: number) {
      const digits = (name: string, count = 10) =>
        `(${Array.from({ length: count }, (_, n) => `select ${n} as n`).join(" union all ")}) ${name}`;
      await api.run(`insert into haricot_change (table_name, record_id, action, changed_at)
        select 'other', '1', 'update', 1 from ${digits("a")}, ${digits("b")}, ${digits("c")}, ${digits("d", thousands)}`);
      await poll();
    }
    /** Runs `work` while another instance's transaction, which has done `begin`, stays open. */
    async function during(begin: (records: any, db: any) => Promise<unknown>, work: () => Promise<void>) {
      const other = await startApi({ ...api.database, env: { DATABASE_URL: api.database.url! } }, crowdApp);
      let [onBegun, end] = [() => {}, () => {}];
      const begun = new Promise<void>((resolve) => (onBegun = resolve));
      const hold = () => (onBegun(), new Promise<void>((resolve) => (end = resolve)));
      const open = begin(other, hold);
      await Promise.race([begun, open]);
      await work().finally(() => (end(), open.finally(other.stop)));
    }
    const writing = (views: number) => (other: any, hold: any) =>
      other.records.transaction(async (records: any) => (await records.create(Notice, { views }), hold()));

    test("a write that commits late is found once, however long it took and whatever passed it", async () => {
      await poll();
      await fill(1);
      await during(writing(1), async () => {
        await api.records.create(Notice, { views: 2 });
        expect(await poll()).toEqual([2]);
        await fill(1);
        expect(await pollAfterPauses()).toEqual([]);
      });
      expect(await pollAfterPauses()).toEqual([1]);
    });

    test("the ids of a write that was rolled back are given up, and a quiet poll is one statement", async () => {
      const undone = api.records.transaction(async (records) => {
        await records.create(Notice, { views: 3 });
        throw new Error("Undone");
      });
      await expect(undone).rejects.toThrow("Undone");
      await fill(1);
      expect(await pollAfterPauses()).toEqual([]);
      expect(await api.statementsOf(poll)).toEqual([expect.not.stringContaining("union")]);
    });

    test("a log whose ids start again is still followed", async () => {
      await api.run(`truncate table haricot_change${target.dialect === "postgres" ? " restart identity" : ""}`);
      await api.records.create(Notice, { views: 4 });
      expect(await poll()).toEqual([4]);
    });

    if (target.driver !== "tcp") return;

    /** The pages that a quiet poll's statements read. MySQL 8 does not say, and gives rows instead. */
    async function pagesOfPoll() {
      await poll();
      const { db } = api.runtime;
      const query = jest.spyOn(db, "query");
      await poll();
      const statements = query.mock.calls.map(([statement]) => statement);
      query.mockRestore();
      const [[version]] = await db.query(sql`select version() as c0`);
      const [explain, counts] =
        target.dialect === "postgres"
          ? ["explain (analyze, buffers) ", /Buffers: shared hit=(\d+)/]
          : /MariaDB/.test(version!)
            ? ["analyze format=json ", /"pages_accessed": (\d+)/g]
            : ["explain analyze ", /actual time=\S+ rows=(\d+)/g];
      let pages = 0;
      for (const statement of statements) {
        const plan = (await db.query(sql`${raw(explain)}${statement}`)).join("\n");
        const found = counts.global ? [...plan.matchAll(counts)] : [counts.exec(plan)!];
        for (const [, count] of found) pages += Number(count);
      }
      return pages;
    }

    const dumping = (other: any, hold: any) =>
      other.runtime.db.transaction(async (db: any) => {
        const level = "set transaction isolation level repeatable read";
        const start = target.dialect === "postgres" ? [level] : ["commit", level, "start transaction"];
        for (const statement of start) await db.execute(raw(statement));
        await db.query(raw("select concat(count(*), '') as c0 from haricot_change"));
        await hold();
      });

    test.each([
      ["a dump's snapshot", dumping, []],
      ["a write", writing(5), [5]],
    ])("while %s stays open, a poll reads no more as the log grows", async (_, begin, later) => {
      await during(begin, async () => {
        await fill(2);
        const before = await pagesOfPoll();
        await fill(10);
        expect(before).toBeGreaterThan(0);
        expect(await pagesOfPoll()).toBeLessThan(before + 25);
      });
      expect(await poll()).toEqual(later);
    });
  },
);
