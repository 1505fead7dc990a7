// Nothing that is large, slow or broken for one subscriber may reach another.
import { afterEach, expect, jest, test } from "@jest/globals";
import { raw } from "../../engine/db/sql.js";
import { LIVE_LIMITS } from "../../engine/model/live-limits.js";
import { describeOn, targetsNamed } from "../support/databases.js";
import { skipHashingKnownPassword } from "../support/known-password.js";
import { closeGate, crowdApp, Desk, Notice } from "./crowd-app.js";
import { changes, useInstance } from "./support.js";

const PIECE = 16 * 1024;
const textOf = (letter: string, length = 5_000) => letter.repeat(length);

describeOn(targetsNamed("postgres", "mysql-data-api"), "large, slow and failing subscriptions", (target) => {
  skipHashingKnownPassword();
  const live = useInstance(target, crowdApp);
  afterEach(() => void jest.restoreAllMocks());

  /** The most that any one read gave. */
  async function largestRead(action: () => Promise<unknown>) {
    const query = jest.spyOn(live.runtime.db, "query");
    await action();
    const results = await Promise.all(query.mock.results.map(({ value }) => value));
    query.mockRestore();
    return Math.max(...results.map((rows) => JSON.stringify(rows).length));
  }

  async function pages(path: string, parameter: string, start: string, goesOn: (body: any) => boolean) {
    const data: any[] = [];
    for (let [next, more] = [start, true]; more;) {
      const { body } = await live.admin.send("GET", `/api/${path}&${parameter}=${next}`);
      data.push(...body.data);
      [next, more] = [body.next, goesOn(body)];
    }
    return data;
  }

  test("every reader of the log gets large changes whole and in order, a piece at a time", async () => {
    jest.replaceProperty(LIVE_LIMITS, "pieceBytes", PIECE);
    const { subscribe, cursor } = await live.guest.connect();
    const { id } = await live.records.create(Notice, { text: textOf("a") });
    // Large entries first, and then small ones that name a large record.
    for (const letter of "bcde") await live.records.update(Notice, id, { text: textOf(letter) });
    for (let views = 1; views <= 7; views++) await live.records.update(Notice, id, { views });
    const states = "abcdeeeeeeee".split("").map((letter, at) => ({ text: textOf(letter), views: Math.max(0, at - 4) }));
    const hasNext = ({ next }: any) => next !== null;

    const largest = await largestRead(async () => {
      const events = await subscribe(changes("notice", "record { text views }")).take(states.length);
      expect(events.map(({ record }) => record)).toEqual(states);
      const feed = await pages("changes?resource=notices", "after", cursor, ({ more }) => more);
      expect(feed.map(({ record }) => record)).toMatchObject(states);
      const history = await pages(`notices/${id}/history?limit=200`, "after", "", hasNext);
      expect(history.map(({ changes: { text, views } }) => text?.to[0] ?? views.to).join("")).toBe("7654321edcba");
      expect(await pages("history?resource=notices", "after", "", hasNext)).toEqual(history);
      const followed = await pages("history?resource=notices", "since", "0", ({ data }) => data.length > 0);
      expect(followed.toReversed()).toMatchObject(history);
      expect((await live.admin.send("GET", `/api/notices/${id}/history`)).body.data.length).toBeLessThan(10);
    });
    expect(largest).toBeLessThan(PIECE * 1.1);
  });

  if (target.name !== "postgres") return;

  async function subscribed(query: string) {
    const socket = await live.guest.connect();
    const subscription = socket.subscribe(query);
    await socket.subscribe("nonsense").take();
    return { ...socket, ...subscription };
  }
  const VIEWS = changes("notice", "record { views }");
  const create = (views: number, text?: string) => live.records.create(Notice, { views, text });
  const viewsOf = (events: any[]) => events.map(({ record }) => record.views);

  test("an entry that cannot be read ends the subscription that resumes over it, and no other", async () => {
    const { subscribe } = await live.admin.connect();
    await live.runtime.db.execute(
      raw(`insert into haricot_change (table_name, record_id, action, changed_at, new_values)
        values ('notice', '0', 'create', ${Date.now()}, 'no JSON')`),
    );
    const other = await subscribed(VIEWS);
    const [broken, desks] = [subscribe(VIEWS), subscribe(changes("desk", "action"))];
    await create(1);
    await live.records.create(Desk, { holder: "admin" });
    expect(viewsOf(await other.take())).toEqual([1]);
    expect(await broken.take()).toMatchObject([{ ended: [{ extensions: { code: "INTERNAL" } }] }]);
    expect(await desks.take()).toEqual([{ action: "create" }]);
  });

  test("a resolver that waits holds up its own subscription alone, which then gets everything in order", async () => {
    const gate = closeGate("slow");
    const slow = await subscribed(changes("notice", 'record { views waiting(gate: "slow") }'));
    const quick = await subscribed(VIEWS);
    for (const views of [1, 2, 3]) {
      await create(views);
      expect(viewsOf(await quick.take())).toEqual([views]);
    }
    expect(slow.items).toEqual([]);
    gate.open();
    expect(viewsOf(await slow.take(3))).toEqual([1, 2, 3]);
  });

  test("one that never answers ends its subscription at the limit", async () => {
    jest.replaceProperty(LIVE_LIMITS, "eventSeconds", 1);
    closeGate("never");
    const { take } = await subscribed(changes("notice", 'record { waiting(gate: "never") }'));
    await create(1);
    expect(await take()).toMatchObject([{ ended: [{ message: expect.stringContaining("limit of 1 seconds") }] }]);
  });

  test("an event that aliases make too large comes without its record", async () => {
    const copies = Array.from({ length: 50 }, (_, at) => `t${at}: text`).join(" ");
    const { take } = await subscribed(changes("notice", `id record { ${copies} }`));
    const { id } = await create(1, textOf("x", 400_000));
    await create(2, "short");
    expect(await take(2)).toMatchObject([
      { id: String(id), record: null, errors: [{ extensions: { code: "TOO_LARGE" } }] },
      { record: { t49: "short" } },
    ]);
  });

  test("when unsent messages fill the server's room, a reader that has stopped gives way to one that reads", async () => {
    jest.replaceProperty(LIVE_LIMITS, "allUnsentBytes", 1_000_000);
    jest.replaceProperty(LIVE_LIMITS, "stalledSeconds", 0.3);
    const copies = Array.from({ length: 15 }, (_, at) => `t${at}: text`).join(" ");
    const stopped = await subscribed(changes("notice", `record { ${copies} }`));
    const reading = await subscribed(changes("notice", "record { views text }"));
    stopped.socket.pause();
    for (const views of [1, 2]) await create(views, textOf("x", 1_000_000));
    expect(viewsOf(await reading.take(2))).toEqual([1, 2]);
    stopped.socket.resume();
    expect((await stopped.closed).code).toBe(1006);
  });
});
