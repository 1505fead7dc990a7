import { expect, jest, test } from "@jest/globals";
import { raw } from "../../engine/db/sql.js";
import { LIVE_LIMITS } from "../../engine/model/live-limits.js";
import { Book } from "../../schema/book.js";
import { Comment } from "../../schema/comment.js";
import { Item } from "../../schema/item.js";
import { Person } from "../../schema/person.js";
import { User } from "../../schema/user.js";
import { describeOn, targetsNamed } from "../support/databases.js";
import { changes, connect, LAMP, startInstance, useInstance } from "./support.js";

describeOn(targetsNamed("postgres"), "subscriptions", (target) => {
  const live = useInstance(target);

  test("a create, an update and a delete arrive, with relations and the version, and a rollback does not", async () => {
    const { admin, records } = live;
    const owner = await records.create(Person, { name: "Ada", surname: "L" });
    const selection = "action id record { price version owner { name } ...more }";
    const { take } = (await admin.connect()).subscribe(
      `${changes("item", selection)} fragment more on Item { n: qty }`,
    );
    const { body } = await admin.send("POST", "/api/items?fields=version", { ...LAMP, ownerId: owner.id });
    const id = String(body.id);
    const record = { price: "19.90", version: body.version, owner: { name: "Ada" }, n: 3 };
    expect(await take()).toEqual([{ action: "create", id, record }]);

    const operations = [
      { op: "update", resource: "items", id, data: { qty: 9 } },
      { op: "delete", resource: "items", id: 999_999 },
    ];
    expect((await admin.send("POST", "/api/batch", { operations })).status).toBe(404);
    await admin.send("PATCH", `/api/items/${id}`, { qty: 4 });
    expect(await take()).toMatchObject([{ action: "update", id, record: { n: 4 } }]);
    await admin.send("DELETE", `/api/items/${id}`);
    expect(await take()).toEqual([{ action: "delete", id, record: null }]);
    await admin.send("POST", `/api/items/${id}/restore`, {});
    expect(await take()).toMatchObject([{ action: "create", id, record: { n: 4 } }]);
  });

  test("without a cursor a subscription starts now, and one that is ended gets no more", async () => {
    const { subscribe } = await live.admin.connect();
    await live.records.create(Item, { ...LAMP, name: "before" });
    const [kept, ended] = [0, 1].map(() => subscribe(changes("item", "record { name }"), { after: null }));
    ended.stop();
    // A socket's messages are answered in order.
    await subscribe("nonsense").take();
    await live.records.create(Item, { ...LAMP, name: "after" });
    expect(await kept.take()).toEqual([{ record: { name: "after" } }]);
    expect(ended.items).toEqual([]);
  });

  test("a client that comes back with its cursor misses nothing, over several batches", async () => {
    const first = await live.admin.connect();
    const query = changes("item", "cursor record { qty }");
    const seen = first.subscribe(query);
    await live.records.create(Item, LAMP);
    const [{ cursor }] = await seen.take();
    await first.close();
    const operations = Array.from({ length: 250 }, (_, qty) => ({
      op: "create",
      resource: "items",
      data: { ...LAMP, qty },
    }));
    await live.admin.send("POST", "/api/batch", { operations });
    const missed = await (await live.admin.connect()).subscribe(query, { after: cursor }).take(250);
    expect(missed.map(({ record }) => record.qty)).toEqual(operations.map(({ data }) => data.qty));

    const limit = jest.replaceProperty(LIVE_LIMITS, "backlog", 249);
    const refused = await (await live.admin.connect()).subscribe(query, { after: cursor }).take();
    limit.restore();
    expect(refused).toMatchObject([
      { ended: [{ extensions: { code: "STALE" }, message: expect.stringContaining("249") }] },
    ]);
  });

  test("subscribers with the same roles do not share what depends on who they are", async () => {
    const users = [await live.addUser("ann", "USER"), await live.addUser("bob", "USER")];
    const query = changes("comment", "record { author { username } _can { update } }");
    const sockets = await Promise.all(users.map((user) => user.connect()));
    const subscriptions = sockets.map(({ subscribe }) => subscribe(query));
    await Promise.all(sockets.map(({ subscribe }) => subscribe("nonsense").take()));
    await users[0].send("POST", "/api/comments", { text: "Hello" });
    expect((await Promise.all(subscriptions.map(({ take }) => take()))).flat()).toEqual(
      [true, false].map((update) => ({ record: { author: { username: "ann" }, _can: { update } } })),
    );
    await live.records.delete(Comment, 1);
  });

  test("a lost role ends the subscriptions that needed it, and no others", async () => {
    const user = await live.addUser("demoted", "USER");
    const { subscribe } = await user.connect();
    const [items, books] = [subscribe(changes("item", "id")), subscribe(changes("book", "action"))];
    await subscribe("nonsense").take();
    await live.records.update<any>(User, user.id, { roleIds: [] });
    await live.records.create(Item, LAMP);
    await live.records.create(Book, { name: "Emma", price: "5" });
    expect(await items.take()).toMatchObject([{ ended: [{ extensions: { code: "FORBIDDEN" } }] }]);
    expect(await books.take()).toEqual([{ action: "create" }]);
  });

  const plainSql = (text: string) => live.runtime.db.execute(raw(text));
  const ENDINGS = {
    "signing out": (user) => user.send("POST", "/api/auth/logout"),
    "a disabled account": (user) => live.records.update(User, user.id, { enabled: false }),
    "a password changed by plain SQL": async (user) => {
      await plainSql(`update users set password = 'x' where id = ${user.id}`);
      await live.records.create(Item, LAMP);
    },
    "running out": async (user) => {
      await plainSql(`update haricot_session set expires_at = 1 where user_id = '${user.id}'`);
      await live.records.create(Item, LAMP);
    },
  };
  test.each(Object.keys(ENDINGS))("%s closes the session's socket before any later change", async (ending) => {
    const user = await live.addUser(ending.replaceAll(" ", "-"), "USER");
    const { subscribe, closed } = await user.connect();
    const { items } = subscribe(changes("item", "id"));
    await subscribe("nonsense").take();
    await ENDINGS[ending](user);
    expect(await closed).toEqual({ code: 4403, reason: "The session has ended." });
    expect(items.filter(({ id }) => id)).toEqual([]);
  });

  test("a reader that has stopped holds nobody up, and gets everything when it reads again", async () => {
    const [slow, quick] = [await live.guest.connect(), await live.guest.connect()];
    const copies = Array.from({ length: 50 }, (_, at) => `d${at}: description`).join(" ");
    const [behind, ahead] = [
      slow.subscribe(changes("book", `id record { ${copies} }`)),
      quick.subscribe(changes("book", "id")),
    ];
    await slow.subscribe("nonsense").take();
    slow.socket.pause();
    const data = { name: "Long", price: "1", description: "x".repeat(4_000) };
    const operations = Array.from({ length: 100 }, () => ({ op: "create", resource: "books", data }));
    await live.admin.send("POST", "/api/batch", { operations });
    const ids = (await ahead.take(100)).map(({ id }) => id);

    // Had the 20 MB been queued in memory, they would arrive although the log has lost its last entry.
    await plainSql(`delete from haricot_change where table_name = 'book' and record_id = '${ids.pop()}'`);
    ids.push(String((await live.records.create(Book, data)).id));
    slow.socket.resume();
    expect((await behind.take(100)).map(({ id }) => id)).toEqual(ids);
  });
});

describeOn(targetsNamed("postgres", "mysql"), "two instances", (target) => {
  const live = useInstance(target);

  test("see each other's writes, also one that commits after a later one, each record's in order", async () => {
    const other = await startInstance(live.database);
    try {
      const query = changes("item", "id record { name qty }");
      const sockets = [await live.admin.connect(), await connect(other.socketUrl, live.admin.params)];
      const subscriptions = sockets.map(({ subscribe }) => subscribe(query));
      const takeAll = async (count: number) => {
        const [first, second] = await Promise.all(subscriptions.map(({ take }) => take(count)));
        expect(second).toEqual(first);
        return first;
      };
      const late = await live.records.transaction(async (records) => {
        const created = await records.create(Item, { ...LAMP, name: "late", qty: 0 });
        await live.admin.send("POST", "/api/items", { ...LAMP, name: "early" });
        expect(await takeAll(1)).toMatchObject([{ record: { name: "early" } }]);
        return created;
      });
      expect(await takeAll(1)).toMatchObject([{ record: { name: "late" } }]);

      const quantities = Array.from({ length: 20 }, (_, at) => at + 1);
      for (const qty of quantities) await (qty % 2 ? live : other).records.update(Item, late.id, { qty });
      expect((await takeAll(20)).map(({ record }) => record.qty)).toEqual(quantities);
      await other.stop();
      expect((await sockets[1].closed).code).toBe(1001);
    } finally {
      await other.stop();
    }
  });
});
