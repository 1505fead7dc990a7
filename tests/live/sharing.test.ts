import { beforeAll, expect, jest, test } from "@jest/globals";
import { sha256 } from "../../engine/auth/tokens.js";
import { join, raw, sql } from "../../engine/db/sql.js";
import { LIVE_LIMITS } from "../../engine/model/live-limits.js";
import { User } from "../../schema/user.js";
import { describeOn, TARGETS } from "../support/databases.js";
import { skipHashingKnownPassword } from "../support/known-password.js";
import { crowdApp, Desk, Notice, Ticket } from "./crowd-app.js";
import { changes, closeSockets, connect, useInstance } from "./support.js";

const tokenOf = (name: string) => name.padEnd(43, "-");

describeOn(
  TARGETS.filter(({ driver }) => driver === "tcp"),
  "like subscriptions",
  (target) => {
    skipHashingKnownPassword();
    const live = useInstance(target, crowdApp);
    const crowd = target.name === "postgres" ? 500 : 8;
    const names = Array.from({ length: crowd }, (_, at) => `user${at}`);
    const ids: number[] = [];

    // On a busy machine some subscribers would count as slow, and be read for apart.
    beforeAll(() => void jest.replaceProperty(LIVE_LIMITS, "patienceMs", 60_000));

    // By plain SQL, since making them all and signing them in would take long.
    beforeAll(async () => {
      const { db } = live.runtime;
      const [role] = await live.roleIds("USER");
      const accounts = names.map((name) => sql`select ${name} as name, ${sha256(tokenOf(name))} as token_hash`);
      const listed = sql`(${join(accounts, " union all ")}) c`;
      await db.execute(sql`insert into users (username, password) select c.name, password from users, ${listed}`);
      await db.execute(
        raw(`insert into user_role_list (id_user, id_role) select id, ${role} from users where username <> 'admin'`),
      );
      await db.execute(
        sql`insert into haricot_session (token_hash, user_id, password_digest, created_at, expires_at, used_at)
        select c.token_hash, concat(u.id, ''), s.password_digest, s.created_at, s.expires_at, s.used_at
        from haricot_session s, ${listed} join users u on u.username = c.name`,
      );
      const { data } = await live.records.list(User, { limit: 1_000 });
      ids.push(...names.map((name) => data.find(({ username }) => username === name)!.id));
    });

    /** A socket for each name, with a subscription to each query. Gives a function that takes each one's next event. */
    async function subscribeAll(users: string[], ...queries: string[]) {
      const sockets = await Promise.all(
        users.map((name) => connect(live.socketUrl, { authorization: `Bearer ${tokenOf(name)}` })),
      );
      const subscriptions = queries.map((query) => sockets.map(({ subscribe }) => subscribe(query, { after: null })));
      await Promise.all(sockets.map(({ subscribe }) => subscribe("nonsense").take()));
      return subscriptions;
    }
    const takeAll = async (subscriptions: { take(): Promise<any[]> }[]) =>
      (await Promise.all(subscriptions.map(({ take }) => take()))).flat();

    /** The reads of records. How often the log is polled and idle sessions are checked depends on the clock. */
    async function readsOf(action: () => Promise<unknown>) {
      const { db } = live.runtime;
      const reads: [jest.Spied<typeof db.query>] = [jest.spyOn(db, "query")];
      const transaction = db.transaction.bind(db);
      const transactions = jest
        .spyOn(db, "transaction")
        .mockImplementation((work, options) =>
          transaction((own) => (reads.push(jest.spyOn(own, "query")), work(own)), options),
        );
      await action();
      const texts = reads.flatMap(({ mock }) => mock.calls.map(([statement]) => statement.sql));
      for (const spy of [reads[0], transactions]) spy.mockRestore();
      expect(texts.filter((text) => /haricot_session|user_role/.test(text)).length).toBeLessThan(20);
      return texts.filter((text) => /notice|ticket|desk/.test(text)).length;
    }

    const NOTICE = changes("notice", "record { views _can { update } desk { holder _can { update } } }");
    const TICKET = changes("ticket", "action record { assignee }");
    const WITH_DESKS = changes("ticket", "record { desks { holder } }");

    /** Everyone gets a notice, with parts that differ by who they are. Only the first two get to see a ticket. */
    async function countReads(users: string[]) {
      const [notices, tickets, withDesks] = await subscribeAll(users, NOTICE, TICKET, WITH_DESKS);
      const desk = await live.records.create(Desk, { holder: "user1" });
      const those = <T>(all: T[], ...wanted: string[]) => all.filter((_, at) => wanted.includes(users[at]));
      const counts: number[] = [];
      const count = async (action: () => Promise<unknown>) => void counts.push(await readsOf(action));

      await count(async () => {
        await live.records.create<any>(Notice, { author: "user0", deskId: desk.id });
        expect(await takeAll(notices)).toEqual(
          users.map((name) => ({
            record: {
              views: 0,
              _can: { update: name === "user0" },
              desk: name === "user1" ? { holder: "user1", _can: { update: true } } : null,
            },
          })),
        );
      });
      let id = 0;
      await count(async () => {
        const data = { assignee: "user0", watcherIds: [ids[1]], desks: [{ holder: "user0" }, { holder: "user1" }] };
        ({ id } = await live.records.create<any>(Ticket, data));
        for (const event of await takeAll(those(tickets, "user0", "user1")))
          expect(event).toEqual({ action: "create", record: { assignee: "user0" } });
        expect(await takeAll(those(withDesks, "user0", "user1"))).toEqual(
          those(users, "user0", "user1").map((holder) => ({ record: { desks: [{ holder }] } })),
        );
      });
      await count(async () => {
        await live.records.update<any>(Ticket, id, { assignee: "nobody", watcherIds: [] });
        for (const event of await takeAll(those(tickets, "user0", "user1")))
          expect(event).toEqual({ action: "delete", record: null });
        await takeAll(those(withDesks, "user0", "user1"));
      });
      // A socket's events come in order, so any stray one is here before this notice.
      await live.records.create(Notice, {});
      await takeAll(notices);
      expect([...tickets, ...withDesks].flatMap(({ items }) => items)).toEqual([]);
      await closeSockets();
      return counts;
    }

    test(`a write takes no more statements for ${crowd} users than for three, and each gets what their rules show`, async () => {
      const few = await countReads(names.slice(0, 3));
      expect(await countReads(names)).toEqual(few);
    });

    if (target.name !== "postgres") return;

    test("nor for 500 subscriptions of one user than for one", async () => {
      const counts: number[] = [];
      for (const [sockets, each] of [
        [1, 1],
        [10, 50],
      ]) {
        const all = (await subscribeAll(Array(sockets).fill("user0"), ...Array(each).fill(TICKET))).flat();
        const write = () => live.records.create(Ticket, { assignee: "user0" });
        counts.push(await readsOf(() => Promise.all([write(), takeAll(all)])));
        await closeSockets();
      }
      expect(counts[1]).toBe(counts[0]);
    });

    test("filters that differ in their values share a read, and each holds", async () => {
      const queries = [0, 1, 2].map((views) => changes("notice", "record { views }", `{ views: { gte: ${views} } }`));
      const [zero, one, two] = (await subscribeAll(["user0"], ...queries)).flat();
      const reads = await readsOf(() => Promise.all([live.records.create(Notice, { views: 1 }), takeAll([zero, one])]));
      await live.records.create(Notice, { views: 2 });
      expect([reads, await two.take()]).toEqual([1, [{ record: { views: 2 } }]]);
    });

    test("a resolver that reads the user, a field rule and an ended session each hold among like subscribers", async () => {
      await live.records.update<any>(User, ids[4], { roleIds: await live.roleIds("SUPERVISOR") });
      const users = ["user2", "user3", "user2", "user4", "user5"];
      const [all] = await subscribeAll(users, changes("notice", "record { reader cost }"));
      await live.runtime.db.execute(sql`delete from haricot_session where token_hash = ${sha256(tokenOf("user5"))}`);
      await live.records.create(Notice, { cost: 7 });
      expect((await takeAll(all.slice(0, 4))).map(({ record }) => record)).toEqual(
        users.slice(0, 4).map((reader) => ({ reader, cost: reader === "user4" ? 7 : null })),
      );
      expect(await all[4].take()).toMatchObject([{ ended: { code: 4403 } }]);
    });
  },
);
