import { describe, expect, test } from "@jest/globals";
import { anyone, BelongsTo, defineApp, Id, LockVersion, ManyToMany, Resource, Text } from "haricot";
import { resource } from "../migrations/support.js";
import { describeOn, TARGETS } from "../support/databases.js";
import { column, importCsv, useOldTables } from "./support.js";

const options = { existing: true, history: true, access: { read: anyone, write: anyone, delete: anyone } };
const named = (name: string, more: Record<string, PropertyDecorator>, own = {}) =>
  resource(name, { id: Id({ assigned: true }), name: Text(), ...more }, { ...options, ...own });

const Shelf = named("Shelf", { lockVersion: LockVersion({ column: "version" }) });
const Tag: any = named("Tag", { lockVersion: LockVersion(), memos: ManyToMany(() => Memo, { inverse: "tags" }) });
const Memo: any = named("Memo", {
  lockVersion: LockVersion({ column: "version", optional: true }),
  pin: Text({ optional: true, secret: true }),
  shelf: BelongsTo(() => Shelf, { optional: true, onDelete: "clear" }),
  tags: ManyToMany(() => Tag, { onDelete: "clear" }),
});

@Resource({ ...options, key: ["shelf"] })
class Bay {
  id!: number;
  @BelongsTo(() => Shelf, { column: "id" }) shelf?: object;
  @Text() name!: string;
}

const resources = [
  Bay,
  Shelf,
  Tag,
  Memo,
  named("Small", { lockVersion: LockVersion({ type: "smallint" }) }, { requireVersion: true }),
  named("Dated", { lockVersion: LockVersion({ type: "timestamp" }) }),
];

const schemaOf = (dialect: string) => [
  "create table shelf (id int primary key, name varchar(255), version int not null)",
  "create table bay (id int primary key, name varchar(255))",
  "create table tag (id int primary key, name varchar(255), lock_version int not null)",
  "create table memo (id int primary key, name varchar(255), version bigint, pin varchar(255), shelf_id int)",
  "create table memo_tag (memo_id int, tag_id int, primary key (memo_id, tag_id))",
  "create table small (id int primary key, name varchar(255), lock_version smallint not null)",
  `create table dated (id int primary key, name varchar(255), lock_version ${dialect === "mysql" ? "datetime" : "timestamp(0)"})`,
];

describeOn(TARGETS, "a lock version", (target) => {
  const api = useOldTables(target, schemaOf(target.dialect), defineApp({ resources }));
  let last = 0;
  /** A record as Hibernate left it. */
  async function add(table: string, version: number | null = 4) {
    const name = ["shelf", "memo"].includes(table) ? "version" : "lock_version";
    await api.run(`insert into ${table} (id, name, ${name}) values (${++last}, 'a', ${version})`);
    const id = last;
    const url = `/api/${table === "shelf" ? "shelves" : `${table}s`}/${id}`;
    return { id, url, version: async () => Number((await column(api, name, `${table} where id = ${id}`))[0]) };
  }

  test("starts at 0, whatever is sent", async () => {
    const { body } = await api.guest.post("/api/shelves", { id: ++last, name: "a", lockVersion: 7 });
    expect(body.lockVersion).toBe(0);
  });

  describe.each([{ keyed: false }, { keyed: true }])("with an idempotency key: $keyed", ({ keyed }) => {
    const patch = (url: string, data: object) =>
      api.guest.patch(url, data, keyed ? { "idempotency-key": `key ${++last}` } : {});

    test("rises with a change, so that Hibernate's stale update finds no row", async () => {
      const { id, url } = await add("shelf");
      expect((await patch(url, { name: "b" })).body).toMatchObject({ name: "b", lockVersion: 5 });
      const stale = await api.run(`update shelf set name = 'c', version = 5 where id = ${id} and version = 4`);
      expect(stale).toMatchObject({ affected: 0 });
    });

    test("stays when a record is sent back, and refuses one that is stale", async () => {
      const { id, url, version } = await add("shelf");
      const { body } = await api.guest.get(url);
      expect([(await patch(url, body)).status, await version()]).toEqual([200, 4]);
      await api.run(`update shelf set name = 'theirs', version = 5 where id = ${id}`);
      const refused = await patch(url, { ...body, name: "mine" });
      expect(refused.body).toMatchObject({ code: "STALE", current: { name: "theirs", lockVersion: 5 } });
      expect((await patch(url, { name: "mine", lockVersion: 5 })).body.lockVersion).toBe(6);
      expect((await patch(url, { lockVersion: "x" })).status).toBe(422);
    });
  });

  test("an update is still one statement on PostgreSQL", async () => {
    const { url } = await add("shelf");
    const sent = await api.statementsOf(() => api.guest.patch(url, { name: "b", lockVersion: 4 }));
    expect(sent.length === 1).toBe(target.dialect === "postgres");
  });

  test("of several writers who have seen the same version, one wins", async () => {
    const { url, version } = await add("shelf");
    const all = await Promise.all(["b", "c", "d"].map((name) => api.guest.patch(url, { name, lockVersion: 4 })));
    expect([all.map(({ status }) => status).toSorted((a, b) => a - b), await version()]).toEqual([[200, 412, 412], 5]);
  });

  test("is checked over GraphQL", async () => {
    const { id } = await add("shelf");
    const mutation = `mutation { updateShelf(id: ${id}, data: { name: "b", lockVersion: 4 }) { lockVersion } }`;
    expect((await api.guest.graphql(mutation)).data.updateShelf).toEqual({ lockVersion: 5 });
    expect((await api.guest.graphql(mutation)).errors[0].extensions.code).toBe("STALE");
  });

  test("in a batch each record has its own, also one that is null", async () => {
    const memos = [await add("memo", null), await add("memo", 9), await add("memo")];
    const batch = (...all: object[]) =>
      api.guest.post("/api/batch", {
        operations: all.map((data, at) => ({ op: "update", resource: "memos", id: memos[at].id, data })),
      });
    const refused = await batch({ name: "b" }, { name: "c", lockVersion: 8 });
    expect(refused.body).toMatchObject({ code: "STALE", operation: 1 });
    expect((await batch({ name: "b", lockVersion: null }, { name: "c" }, { name: "a" })).status).toBe(200);
    expect(await Promise.all(memos.map(({ version }) => version()))).toEqual([1, 10, 4]);
  });

  test("rises with a secret, with owned links from either side, and with a cleared reference", async () => {
    const [memo, tag, shelf] = [await add("memo"), await add("tag"), await add("shelf")];
    const versions: number[] = [];
    for (const write of [
      () => api.guest.patch(memo.url, { pin: "1234" }),
      () => api.guest.patch(memo.url, { tagIds: [tag.id] }),
      () => api.guest.patch(memo.url, { tagIds: [tag.id] }),
      () => api.guest.patch(tag.url, { memoIds: [] }),
      () => api.guest.patch(memo.url, { shelfId: shelf.id, tagIds: [tag.id] }),
      () => api.guest.delete(shelf.url),
    ]) {
      expect((await write()).status).toBeLessThan(300);
      versions.push(await memo.version());
    }
    expect([versions, await tag.version()]).toEqual([[5, 6, 6, 7, 8, 9], 4]);
    await api.guest.delete(tag.url);
    expect(await memo.version()).toBe(10);
  });

  test("goes on rising through a revert and a restore", async () => {
    const { url } = await add("shelf");
    for (const name of ["b", "c"]) await api.guest.patch(url, { name });
    const change = (await api.guest.get(`${url}/history`)).body.data.at(-1).id;
    expect((await api.guest.post(`${url}/revert`, { change })).body).toMatchObject({ name: "b", lockVersion: 7 });
    await api.guest.delete(url);
    expect((await api.guest.post(`${url}/restore`)).body).toMatchObject({ name: "b", lockVersion: 8 });
  });

  test("an import can be repeated, but overwrites no later change", async () => {
    const { id, version } = await add("shelf");
    const file = `id,name,lockVersion\n${id},b,4\n${++last},new,\n`;
    expect((await importCsv(api, "shelves", file)).body).toMatchObject({ created: 1, updated: 1 });
    expect([(await importCsv(api, "shelves", file)).status, await version()]).toEqual([200, 5]);
    const stale = await importCsv(api, "shelves", `id,name,lockVersion\n${id},c,4\n`);
    expect([stale.text, await version()]).toEqual([expect.stringContaining("has changed since it was read"), 5]);
  });

  test("with joined inheritance, it rises in the parent's table", async () => {
    const { id, version } = await add("shelf");
    await api.run(`insert into bay values (${id}, 'a')`);
    for (const name of ["b", "b"]) expect((await api.guest.patch(`/api/bays/${id}`, { name })).status).toBe(200);
    expect(await version()).toBe(5);
  });

  test("a smallint starts again, and counts as the version that a class requires", async () => {
    const { url } = await add("small", 32_767);
    expect((await api.guest.patch(url, { name: "b" })).status).toBe(428);
    expect((await api.guest.patch(url, { name: "b", lockVersion: 32_767 })).body.lockVersion).toBe(0);
  });

  test("a timestamp changes within one second too", async () => {
    const { body } = await api.guest.post("/api/dateds", { id: ++last, name: "a" });
    const patch = (name: string) => api.guest.patch(`/api/dateds/${body.id}`, { ...body, name });
    expect((await patch("b")).body.lockVersion > body.lockVersion).toBe(true);
    expect((await patch("c")).status).toBe(412);
  });
});
