// What a write has checked must still hold when it writes.
import { afterAll, afterEach, beforeAll, expect, test } from "@jest/globals";
import { BelongsTo, defineApp, Id, Resource, rows, Text } from "haricot";
import { Role } from "../../schema/role.js";
import { User } from "../../schema/user.js";
import { type Api, startApi, useApi } from "../support/api.js";
import { describeOn, TARGETS } from "../support/databases.js";
import { administer } from "../support/servers.js";
import { gate, meet, replaceForeignKeys } from "./support/meet.js";

const own = rows<any>("USER", (user) => ({ ownerId: { eq: user.id } }));
const inOwnFolder = rows<any>("USER", (user) => ({ folder: { ownerId: { eq: user.id } } }));

/** What the next `beforeWrite` of a draft does. */
let onDraft: ((write: any, context: any) => Promise<void>) | undefined;

@Resource({ access: { read: own, write: own } })
class Folder {
  @Id() id!: number;
  @BelongsTo(() => User, { optional: true }) owner?: User;
  @Text({ optional: true }) name?: string;
}

@Resource({ access: { read: inOwnFolder, write: inOwnFolder, delete: inOwnFolder } })
class Page {
  @Id() id!: number;
  @BelongsTo(() => Folder, { onDelete: "cascade" }) folder?: Folder;
  @Text({ optional: true }) name?: string;
}

@Resource({ access: { read: "USER", write: "USER" } })
class Bookmark {
  @Id() id!: number;
  @BelongsTo(() => Folder, { optional: true }) folder?: Folder;
  @BelongsTo(() => Page, { optional: true }) page?: Page;
  @BelongsTo(() => User, { stamp: "creator", optional: true }) author?: User;
}

@Resource({
  access: { read: "USER", write: "USER", delete: "USER" },
  hooks: { beforeWrite: (write, context) => onDraft?.(write, context) },
})
class Draft {
  @Id() id!: number;
  @Text({ optional: true }) name?: string;
  @BelongsTo(() => Folder, { optional: true, onDelete: "cascade" }) folder?: Folder;
}

@Resource({ access: { read: "USER", write: "USER" } })
class Part {
  @Id() id!: number;
  @Text({ max: 40, unique: true, ignoreCase: true }) code!: string;
  @Text({ optional: true }) name?: string;
}

const app = defineApp({
  resources: [Folder, Page, Bookmark, Draft, Part, User, Role],
  roles: { USER: [] },
  accounts: { resource: User },
});

describeOn(
  TARGETS.filter(({ driver }) => driver === "tcp"),
  "a write whose checks are overtaken",
  (target) => {
    const api = useApi(target, app);
    let ada: Awaited<ReturnType<Api["addUser"]>>;
    beforeAll(async () => {
      await replaceForeignKeys(api, "none");
      ada = await api.addUser("ada", "USER");
    });
    afterEach(() => (onDraft = undefined));

    const make = async (type: any, data: any = {}): Promise<number> => (await api.records.create<any>(type, data)).id;
    const read = (type: any, id: number): Promise<any> => api.records.get(type, id);
    async function adasPage() {
      const folder = await make(Folder, { ownerId: ada.user.id });
      const page = await make(Page, { folderId: folder });
      const takeAway = async (records: any) => {
        await records.update(Folder, folder, { ownerId: null });
        await records.update(Page, page, { name: "not hers" });
      };
      return { folder, page, takeAway };
    }

    test.each(["folderId", "pageId"])("cannot set %s to a record that is leaving the caller's rule", async (name) => {
      const { folder, page, takeAway } = await adasPage();
      const data = { [name]: name === "folderId" ? folder : page };
      expect(await meet(api, takeAway, () => ada.post("/api/bookmarks", data))).toMatchObject({ status: 422 });
    });

    test("keeps what it points to within the rule until it commits", async () => {
      const { folder } = await adasPage();
      const handOver = () => api.records.update<any>(Folder, folder, { ownerId: null });
      const user = { ...ada.user, roles: ["USER"] };
      const handed = await meet(api, (r) => r.create<any>(Bookmark, { folderId: folder }), handOver, { user });
      expect(handed.overtook).toBe(false);
    });

    test("tests a rule through a relation as it stands after a wait", async () => {
      const { page, takeAway } = await adasPage();
      const answer = await meet(api, takeAway, () => ada.delete(`/api/pages/${page}`));
      expect([answer.status, await read(Page, page)]).toMatchObject([404, { name: "not hers" }]);
    });

    test("tests a rule on the record itself likewise", async () => {
      const { folder, takeAway } = await adasPage();
      const answer = await meet(api, takeAway, () => ada.patch(`/api/folders/${folder}`, { ownerId: ada.user.id }));
      expect([answer.status, await read(Folder, folder)]).toMatchObject([404, { ownerId: null }]);
    });

    test("tests a version as it stands after a wait", async () => {
      const part = await make(Part, { code: "versioned" });
      const { version } = await read(Part, part);
      const answer = await meet(
        api,
        (r) => r.update(Part, part, { name: "first" }),
        () => ada.patch(`/api/parts/${part}`, { name: "second", version }),
      );
      expect([answer.status, await read(Part, part)]).toMatchObject([412, { name: "first" }]);
    });

    test.each([
      ["POST", "/api/bookmarks", 422, "bookmark", "author_id"],
      ["PATCH", "/api/auth/me/preferences", 401, "haricot_preference", "user_id"],
    ])("%s %s leaves nothing of an account that is being deleted", async (method, path, status, table, column) => {
      const leaving = await api.addUser(`leaving-${status}`, "USER");
      const answer = await meet(
        api,
        (r) => r.delete(User, leaving.user.id),
        () => leaving.send(method, path, status === 401 ? { theme: "dark" } : {}),
      );
      const left = await api.run(`select 'y' as c0 from ${table} where ${column} = '${leaving.user.id}'`);
      expect([answer.status, left]).toEqual([status, []]);
    });

    test("counts the preferences that another request is adding", async () => {
      const named = (prefix: string) => Object.fromEntries(Array.from({ length: 300 }, (_, n) => [prefix + n, n]));
      const both = () => Promise.all(["a", "b"].map((one) => ada.patch("/api/auth/me/preferences", named(one))));
      const answers = await meet(
        api,
        (r) => r.lock(User, [ada.user.id]),
        async () => ({ statuses: (await both()).map(({ status }) => status) }),
      );
      expect(answers.statuses.toSorted((a, b) => a - b)).toEqual([200, 413]);
    });

    test("an import leaves alone a record that has lost the row's key", async () => {
      const part = await make(Part, { code: "old", name: "kept" });
      const answer = await meet(
        api,
        (r) => r.update(Part, part, { code: "new" }),
        () => ada.post("/api/parts/import?key=code", "code,name\nold,imported\n", { "content-type": "text/csv" }),
      );
      expect([answer.body, await read(Part, part)]).toMatchObject([
        { created: 1, updated: 0 },
        { code: "new", name: "kept" },
      ]);
    });

    test("a key that ignores case holds where the table's own key does not", async () => {
      const [[index]] = (await api.run(
        target.dialect === "postgres"
          ? "select cast(indexname as text) from pg_indexes where tablename = 'part' and indexdef like '%code%'"
          : "select index_name from information_schema.statistics where table_schema = database() and column_name = 'code'",
      )) as any;
      await api.runtime.db.define(`drop index ${index}${target.dialect === "mysql" ? " on part" : ""}`);
      const answer = await meet(
        api,
        (r) => r.create(Part, { code: "Ada" }),
        () => ada.post("/api/parts", { code: "aDA" }),
      );
      expect([answer.status, await api.records.count(Part, { code: { eq: "ada" } })]).toEqual([409, 1]);
      expect(await api.run("select key_hash as c0 from haricot_answer")).toEqual([]);
    });

    test("a restore does not bring back a state that a later delete has outdated", async () => {
      const id = await make(Draft, { name: "old" });
      await api.records.delete(Draft, id);
      const restore = () => ada.post(`/api/drafts/${id}/restore`);
      const [reached, overtaken] = [gate(), gate()];
      onDraft = () => ((onDraft = undefined), reached.open(), overtaken.opened);
      const slow = restore();
      await reached.opened;
      await restore();
      await api.records.update(Draft, id, { name: "new" });
      await api.records.delete(Draft, id);
      overtaken.open();
      expect([(await slow).status, (await restore()).body.name]).toEqual([409, "new"]);
    });

    test("a revert that has waited for a delete says so", async () => {
      const id = await make(Draft, { name: "old" });
      const [{ id: change }] = (await ada.get(`/api/drafts/${id}/history`)).body.data;
      const answer = await meet(
        api,
        (r) => r.delete(Draft, id),
        () => ada.post(`/api/drafts/${id}/revert`, { change }),
      );
      expect(answer.body).toMatchObject({ code: "CONFLICT", detail: expect.stringContaining("Restore it first") });
    });

    test("a cascade follows what its own hooks move, add and change", async () => {
      const [{ folder, page }, safe] = [await adasPage(), await make(Folder)];
      await make(Draft, { folderId: folder });
      let added = 0;
      onDraft = async (_, { records }) => {
        await records.update(Page, page, { folderId: safe });
        await records.update(Folder, folder, { name: "last" });
        ({ id: added } = await records.create(Page, { folderId: folder }));
      };
      await api.records.delete(Folder, folder);
      const deletes = (await api.run(
        "select old_values as c0 from haricot_change where action = 'delete' order by id desc limit 3",
      )) as string[][];
      expect([await read(Page, page), await read(Page, added)]).toMatchObject([{ folderId: safe }, null]);
      expect(deletes.map(([before]) => JSON.parse(before!))).toMatchObject([
        { id: String(folder), name: "last" },
        {},
        { id: String(added) },
      ]);
    });

    test("a write that is chosen to end a deadlock is run again", async () => {
      const [{ folder }, bookmark] = [await adasPage(), await make(Bookmark)];
      const answer = await meet(
        api,
        (r) => r.update<any>(Folder, folder, { name: "held" }),
        () => ada.patch(`/api/bookmarks/${bookmark}`, { folderId: folder }),
        { more: (r) => r.lock(Bookmark, [bookmark]) },
      );
      expect(answer).toMatchObject({ status: 200, body: { folderId: folder } });
    });
  },
);

describeOn(
  TARGETS.filter(({ name }) => name === "postgres"),
  "a database user who may only read a table",
  (target) => {
    const api = useApi(target, app);
    const role = `haricot_reader_${process.pid}`;
    beforeAll(async () => {
      await administer("postgres", `create role ${role} login password 'reader'`);
      await api.run(`grant all on all tables in schema public to ${role}`);
      await api.run(`grant all on all sequences in schema public to ${role}`);
      await api.run(`revoke insert, update, delete on folder from ${role}`);
    });
    // This runs after the database has been dropped, and the grants with it.
    afterAll(() => administer("postgres", `drop role if exists ${role}`));

    test.each<[string, (records: any, folderId: number) => Promise<any>]>([
      ["one statement", (records, folderId) => records.create(Page, { folderId })],
      ["a transaction", (records, folderId) => records.transaction((r: any) => r.create(Page, { folderId }))],
      ["steps", (records, folderId) => records.create(Draft, { folderId })],
    ])("can point to its records in %s", async (_, write) => {
      const { id } = await api.records.create(Folder, {});
      const url = Object.assign(new URL(api.database.url!), { username: role, password: "reader" }).href;
      const limited = await startApi(api.database, app, { DATABASE_URL: url });
      const created = await write(limited.records, id).finally(limited.stop);
      expect(created.folderId).toBe(id);
    });
  },
);
