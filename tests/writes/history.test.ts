import { expect, test } from "@jest/globals";
import { anyone, BelongsTo, defineApp, Id, Resource, Text } from "haricot";
import { Comment } from "../../schema/comment.js";
import { Item } from "../../schema/item.js";
import { Person } from "../../schema/person.js";
import { startApi, useApi } from "../support/api.js";
import { describeOn, TARGETS } from "../support/databases.js";
import { everyType, Label, Shelf, Specimen } from "../support/every-type.js";

const LAMP = { name: "lamp", model: "L", price: "1.00", qty: 1 };
const FULL = {
  name: "fern",
  code: "AB1",
  notes: 'two\nlines "🌱"',
  amount: 0,
  serial: "9007199254740993",
  worth: "1.5000",
  weight: 1.1,
  alive: false,
  collectedOn: "2026-01-01",
  seenAt: "2026-01-02T03:04:05.006Z",
  place: "on loan",
  extra: { a: [1, "b"] },
};

describeOn(TARGETS, "history", (target) => {
  const api = useApi(target);
  const historyOf = async (path: string, client: any = api.admin) =>
    (await client.get(`/api/${path}/history`)).body.data;

  test("every write records who, when, and which fields from what to what", async () => {
    const teller = await api.addUser("teller", "TELLER");
    const began = new Date().toISOString();
    const { id } = (await teller.post("/api/items", LAMP)).body;
    await teller.graphql(`mutation { updateItem(id: ${id}, data: { qty: 2, name: "lamp" }) { id } }`);
    await teller.patch(`/api/items/${id}`, { qty: 2 });
    await teller.patch(`/api/items/${id}`, { qty: -1 });
    await api.admin.delete(`/api/items/${id}`);

    const entries = await historyOf(`items/${id}`, teller);
    expect(entries).toMatchObject([
      { action: "delete", user: { username: "admin" }, changes: { qty: { from: 2, to: null } } },
      {
        action: "update",
        user: { id: teller.user.id, username: "teller" },
        resource: "items",
        recordId: id,
        title: "lamp L",
        changes: { qty: { from: 1, to: 2 } },
      },
      { action: "create", changes: { price: { from: null, to: "1.00" } } },
    ]);
    expect(entries[1].changes.name).toBeUndefined();
    expect(entries[2].at >= began).toBe(true);
    const { data } = await teller.graphql(`{ itemHistory(id: ${id}, limit: 2) { next data { id action changes } } }`);
    expect(data.itemHistory).toEqual({
      next: entries[1].id,
      data: entries.slice(0, 2).map(({ id, action, changes }: any) => ({ id, action, changes })),
    });
    expect((await teller.get(`/api/items/${id}/history?after=${entries[1].id}`)).body).toEqual({
      data: [entries[2]],
      next: null,
    });
    expect((await teller.get("/api/items/40404/history")).status).toBe(404);
  });

  test("a password change is noted with no value, and a role given from the role's side shows on the user", async () => {
    const { user } = await api.addUser("ada");
    await api.admin.patch(`/api/users/${user.id}`, { password: "another password" });
    const role = (await api.admin.post("/api/roles", { name: "AUDITOR", userIds: [user.id] })).body;
    expect(await historyOf(`users/${user.id}`)).toMatchObject([
      { changes: { roleIds: { from: [], to: [role.id] } } },
      { changes: {}, secretChanged: true },
      { action: "create" },
    ]);
    expect(
      JSON.stringify(
        await api.run("select concat(old_values, '') as c0, concat(new_values, '') as c1 from haricot_change"),
      ),
    ).not.toMatch(/scrypt|password/);
  });

  test("a guest who may read a record does not learn who changed it", async () => {
    const { id } = (await api.admin.post("/api/books", { name: "b", price: "1" })).body;
    expect(await historyOf(`books/${id}`, api.guest)).toMatchObject([{ action: "create", user: null }]);
  });

  test("a restored record keeps its id, creator and time of creation", async () => {
    const author = await api.addUser("author", "USER");
    const made = (await author.post("/api/comments", { text: "mine" })).body;
    await api.records.delete(Comment, made.id);
    expect((await api.admin.post(`/api/comments/${made.id}/restore`)).status).toBe(403);
    expect((await author.graphql(`mutation { restoreComment(id: ${made.id}) { text } }`)).data).toEqual({
      restoreComment: { text: "mine" },
    });
    expect((await author.get(`/api/comments/${made.id}`)).body).toEqual(made);
    expect((await author.post(`/api/comments/${made.id}/restore`)).status).toBe(409);
    expect((await historyOf(`comments/${made.id}`)).map(({ action }: any) => action)).toEqual([
      "restore",
      "delete",
      "create",
    ]);
  });

  test("a restore says what it lacks: a record that is gone too, or a password", async () => {
    const owner = await api.records.create(Person, { name: "a", surname: "b", items: [LAMP] }, { include: ["items"] });
    const itemId = owner.items![0]!.id;
    await api.records.delete(Item, itemId);
    await api.records.delete(Person, owner.id);
    expect((await api.admin.post(`/api/items/${itemId}/restore`)).body.errors).toEqual({
      ownerId: expect.stringContaining("no person"),
    });
    expect((await api.admin.post(`/api/items/${itemId}/restore`, { ownerId: null })).body).toMatchObject({
      id: itemId,
      ...LAMP,
    });

    const { user } = await api.addUser("leaver", "TELLER");
    await api.admin.delete(`/api/users/${user.id}`);
    expect((await api.admin.post(`/api/users/${user.id}/restore`)).body.errors).toEqual({ password: "Required." });
    await api.admin.post(`/api/users/${user.id}/restore`, { password: "a new password" });
    expect((await api.signIn("leaver", "a new password")).user).toEqual(user);
  });

  test("administrators search the whole log", async () => {
    const { id } = (await api.admin.post("/api/items", { ...LAMP, name: '100% "odd"' })).body;
    await api.admin.patch(`/api/items/${id}`, { price: "2.00" });
    const found = async (query: string) =>
      (await api.admin.get(`/api/history?${query}`)).body.data.map(({ action }: any) => action);
    expect(await found(`q=${encodeURIComponent('0% "ODD')}`)).toEqual(["update", "create"]);
    expect(await found(`resource=items&recordId=${id}&user=ADMIN&action=create&from=2020-01-01`)).toEqual(["create"]);
    expect(await found("resource=items&field=price&action=update")).toEqual(["update"]);
    expect([await found("to=2020-01-01"), await found("q=datemod")]).toEqual([[], []]);
    expect((await api.admin.get("/api/history?resource=itmes")).body.detail).toContain('"items"');
    expect((await api.admin.graphql('{ history(after: "") { next } }')).errors).toMatchObject([
      { message: "after: Must be a value that the history gave." },
    ]);
    expect((await api.admin.graphql('{ history(q: "odd", limit: 1) { data { title } } }')).data.history.data).toEqual([
      { title: '100% "odd" L' },
    ]);
  });

  if (target.driver !== "embedded") {
    test("a follower of the log misses no write that commits out of turn", async () => {
      let since = "0";
      const follow = async () => {
        const { body } = await api.admin.get(`/api/history?since=${since}&limit=200`);
        since = body.next;
        return body.data.map(({ title }: any) => title);
      };
      await follow();
      await api.records.transaction(async (records) => {
        await records.create(Person, { name: "begun", surname: "first" });
        const other = await startApi(api.database);
        await other.records.create(Person, { name: "committed", surname: "first" });
        const admin = other.client(api.admin.headers);
        const { body } = await admin.get(`/api/history?since=${since}`);
        await other.stop();
        expect(body.data.map(({ title }: any) => title)).toEqual(["committed first"]);
        since = body.next;
      });
      expect([await follow(), await follow()]).toEqual([["begun first"], []]);
    });
  }
});

describeOn(TARGETS, "history of every type", (target) => {
  const api = useApi(target, everyType);
  const historyOf = async (id: number) => (await api.admin.get(`/api/specimens/${id}/history`)).body.data;

  test("a revert brings back the values, long text and links of an earlier state", async () => {
    await api.records.createMany(Label, [
      { id: "1", name: "a" },
      { id: "2", name: "b" },
    ]);
    const { id } = (await api.admin.post("/api/specimens", FULL)).body;
    const url = `/api/specimens/${id}`;
    const states = [(await api.admin.get(url)).body];
    for (const data of [
      { labelIds: ["1"] },
      { amount: 5, extra: null },
      { notes: "later", seenAt: null },
      { labelIds: ["2"], name: "moss", notes: null },
    ])
      states.push((await api.admin.patch(url, data)).body);
    const entries = (await historyOf(id)).toReversed();
    expect(entries[0].changes).toMatchObject(
      Object.fromEntries(Object.entries(FULL).map(([name, to]) => [name, { from: null, to }])),
    );

    for (const position of [2, 0, 3, 1, 4]) {
      const { body } = await api.admin.post(`${url}/revert`, { change: entries[position].id });
      expect({ ...body, updatedAt: 0 }).toEqual({ ...states[position], updatedAt: 0 });
    }
    const revert = (change: string, version: string) =>
      api.admin.graphql(`mutation { revertSpecimen(id: ${id}, change: ${change}, version: "${version}") { name } }`);
    const { version } = (await api.records.get(Specimen, id))!;
    expect((await revert(entries[0].id, "old")).errors[0].extensions.code).toBe("STALE");
    expect((await revert("1", version)).errors[0].extensions.errors).toEqual({
      change: expect.stringContaining("not in this specimen's history"),
    });
    expect((await revert(entries[0].id, version)).data.revertSpecimen.name).toBe("fern");
  });

  test("a link that a delete clears is logged on the record that loses it", async () => {
    const shelf = await api.records.create(Shelf, { name: "s" });
    const { id } = await api.records.create(Specimen, { name: "x", shelfId: shelf.id });
    await api.admin.delete(`/api/shelves/${shelf.id}`);
    expect((await historyOf(id))[0]).toMatchObject({
      action: "update",
      user: { username: "admin" },
      changes: { shelfId: { from: shelf.id, to: null } },
    });
  });

  test("text too long for one statement is logged and restored whole", async () => {
    const [first, second] = ["🌱".repeat(300_000), `"${"🌿".repeat(300_000)}`];
    const { id } = await api.records.create(Specimen, { name: "x", notes: first });
    await api.records.updateMany(Specimen, [{ id, data: { notes: second } }]);
    await api.records.delete(Specimen, id);
    const { from, to } = (await historyOf(id))[1].changes.notes;
    expect([from === first, to === second]).toEqual([true, true]);
    expect((await api.admin.post(`/api/specimens/${id}/restore`)).body.notes === second).toBe(true);
  });
});

const access = { read: anyone, write: anyone, delete: anyone };

@Resource({ access, history: false })
class Ping {
  @Id() id!: number;
  @Text() name!: string;
}

@Resource({ access })
class Note {
  @Id() id!: number;
  @Text() name!: string;
  @BelongsTo(() => Ping, { optional: true, onDelete: "cascade" }) ping?: Ping;
}

describeOn(TARGETS, "what is kept of history", (target) => {
  const api = useApi(target, defineApp({ resources: [Ping, Note] }), { HISTORY_RETENTION_DAYS: "30" });
  const logged = async () =>
    ((await api.run("select concat(table_name, ' ', action) as c0 from haricot_change order by id")) as any).flat();

  test("entries past the retention are not shown, and a later write clears them", async () => {
    await api.run("insert into note (name) values ('old')");
    await api.run(
      "insert into haricot_change (table_name, record_id, action, changed_at, new_values) values ('note', '1', 'update', 1000, '{\"name\": \"x\"}')",
    );
    expect((await api.guest.get("/api/notes/1/history")).body.data).toEqual([]);
    await api.guest.delete("/api/notes/1");
    expect(await logged()).toEqual(["note delete"]);
  });

  test("a resource can opt out, while what its delete takes along is logged", async () => {
    const { id } = (await api.guest.post("/api/pings", { name: "p" })).body;
    await api.guest.post("/api/notes", { name: "n", pingId: id });
    expect((await api.guest.get(`/api/pings/${id}/history`)).status).toBe(404);
    await api.guest.delete(`/api/pings/${id}`);
    expect((await logged()).slice(-2)).toEqual(["note create", "note delete"]);
    expect(await logged()).not.toContain("ping create");
  });
});
