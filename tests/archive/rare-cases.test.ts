import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "@jest/globals";
import fc from "fast-check";
import * as h from "haricot";
import { useAdopted } from "../adopt/support.js";
import { changes, useInstance } from "../live/support.js";
import { resource } from "../migrations/support.js";
import { PASSWORD, startApi, useApi } from "../support/api.js";
import { describeOnInRelease, TARGETS, targetsNamed } from "../support/databases.js";
import * as hooked from "../webhooks/app.js";
import { useReceiver } from "../webhooks/receiver.js";
import { app, Customer, Invoice, useOffice } from "./app.js";

const ids = ({ body }: any) => body.data.map(({ id }: any) => id);
const OPEN = { read: h.anyone, write: h.anyone, delete: h.anyone };

describeOnInRelease(TARGETS, "adding an archive", (target) => {
  function appWith(isArchived: boolean) {
    const Role = resource("Role", { name: h.Text({ max: 40, unique: true }) });
    const members = { username: h.Username(), password: h.Password(), roles: h.ManyToMany(() => Role) };
    const User = resource("User", members, { archive: isArchived });
    const Part = resource("Part", { name: h.Text() }, { archive: isArchived, access: OPEN });
    const flag = { field: "active", archived: false, active: true };
    const Bin = isArchived
      ? resource("Bin", { name: h.Text(), active: h.Bool() }, { archive: flag, access: OPEN })
      : resource("Bin", { name: h.Text() }, { access: OPEN });
    return h.defineApp({ resources: [Role, User, Part, Bin], accounts: { resource: User } });
  }

  test("migrates by itself, and the records and accounts that were there are active", async () => {
    const database = await target.create();
    const before = await startApi(database, appWith(false));
    for (const path of ["parts", "bins"]) await before.guest.post(`/api/${path}`, { name: "Old" });
    await before.stop();
    const after = await startApi(database, appWith(true));
    try {
      for (const path of ["parts", "bins"]) {
        expect(ids(await after.guest.get(`/api/${path}`))).toEqual([1]);
        expect((await after.guest.post(`/api/${path}/1/archive`)).body._archived).toBe(true);
      }
      expect((await after.signIn("admin")).user.id).toBe(1);
    } finally {
      await after.stop();
      await database.drop();
    }
  });
});

describeOnInRelease(targetsNamed("postgres", "mysql"), "another application's soft deletes", (target) => {
  const at = useAdopted(target, [
    "create table dept (id integer primary key, name varchar(30), del_flag char(1) default '0')",
    "create table post (id integer primary key, name varchar(30), is_active boolean, deleted_at timestamp null)",
    "create table city (id integer primary key, name varchar(30))",
    "insert into dept values (1, 'Sales', '0'), (2, 'Gone', '2'), (3, 'Unset', null)",
  ]);
  const sourceOf = (name: string) => readFileSync(join(at.project.folder, `${name}.ts`), "utf8");

  test("adopt says how to use them, and switches nothing on", async () => {
    expect(sourceOf("dept")).toContain('add archive: { field: "delFlag", archived: VALUE, active: VALUE }.');
    expect(sourceOf("post")).toContain('add archive: "deletedAt".');
    expect(sourceOf("city")).not.toContain("archive");
    expect(ids(await at.admin.get("/api/depts"))).toEqual([1, 2, 3]);
  });

  test("a code column is used as it is", async () => {
    const members = {
      id: h.Id({ assigned: true }),
      name: h.Text({ max: 30, optional: true }),
      delFlag: h.Text({ max: 1, optional: true, readOnly: true, databaseDefault: true }),
    };
    const archive = { field: "delFlag", archived: "2", active: "0" };
    const Dept = resource("Dept", members, { existing: true, archive, access: OPEN });
    const { guest, run, stop } = await startApi(at.old.database, h.defineApp({ resources: [Dept] }));
    try {
      expect(ids(await guest.get("/api/depts"))).toEqual([1, 3]);
      await guest.post("/api/depts", { id: 4, delFlag: "2" });
      await guest.post("/api/depts/3/archive");
      await guest.post("/api/depts/2/unarchive");
      expect(await run("select del_flag as c0 from dept order by id")).toEqual([["0"], ["0"], ["2"], ["0"]]);
    } finally {
      await stop();
    }
  });
});

describeOnInRelease(TARGETS, "an archive and tenants", (target) => {
  const access = { read: "USER", write: "USER", delete: "USER" };
  const Role = resource("Role", { name: h.Text({ max: 40, unique: true }) }, { tenant: false });
  const Company = resource("Company", { name: h.Text() }, { access: { read: "USER" } });
  const User = resource("User", {
    username: h.Username(),
    password: h.Password(),
    roles: h.ManyToMany(() => Role),
    company: h.BelongsTo(() => Company, { optional: true }),
  });
  const members = {
    company: h.BelongsTo(() => Company, { stamp: "tenant" }),
    code: h.Text({ max: 9, unique: "tenant" }),
    serial: h.Text({ max: 9, unique: true, optional: true }),
  };
  const Part = resource("Part", members, { archive: true, access });
  const accounts = { resource: User, tenant: "company" };
  const api = useApi(target, h.defineApp({ resources: [Role, Company, User, Part], roles: { USER: [] }, accounts }));

  async function member(username: string) {
    const { id: companyId } = await api.records.create<any>(Company, { name: username });
    const { data } = await api.records.list<any>(Role, { filter: { name: { eq: "USER" } } });
    await api.records.create<any>(User, { username, password: PASSWORD, companyId, roleIds: [data[0]!.id] } as any);
    return api.signIn(username);
  }

  test("a tenant learns nothing of another's archived records", async () => {
    const [ada, bob] = [await member("ada"), await member("bob")];
    const { id } = (await ada.post("/api/parts", { code: "A", serial: "S" })).body;
    expect((await bob.post(`/api/parts/${id}/archive`)).status).toBe(404);
    await ada.post(`/api/parts/${id}/archive`);
    expect(ids(await bob.get("/api/parts?archived=all"))).toEqual([]);
    expect((await bob.post("/api/parts", { code: "B", serial: "S" })).body.detail).toBe(
      "Another part has the same serial.",
    );
    expect((await bob.post("/api/parts", { code: "A" })).status).toBe(201);
    expect((await ada.post("/api/parts", { code: "A" })).body.errors).toEqual({
      code: expect.stringContaining("archived part"),
    });
  });
});

describeOnInRelease(targetsNamed("postgres", "mysql"), "subscriptions to an archive's resource", (target) => {
  const live = useInstance(target, app);

  test("an archived record leaves the active list and enters the archived one", async () => {
    const { admin } = live;
    const { id } = (await admin.send("POST", "/api/customers", { name: "Live" })).body;
    const socket = await admin.connect();
    const [active, archived, all] = ["{}", "{}, archived: ARCHIVED", "{}, archived: ALL"].map((args) =>
      socket.subscribe(changes("customer", "action record { _archived }", args)),
    );
    for (const action of ["archive", "unarchive"]) await admin.send("POST", `/api/customers/${id}/${action}`, {});
    const [gone, marked, plain] = [null, { _archived: true }, { _archived: false }].map((record) => ({
      action: record ? "update" : "delete",
      record,
    }));
    expect(await active!.take(2)).toEqual([gone, plain]);
    expect(await archived!.take(2)).toEqual([marked, gone]);
    expect(await all!.take(2)).toEqual([marked, plain]);
  });
});

describeOnInRelease(TARGETS, "those who follow an archive's resource", (target) => {
  const Part = resource("Part", { name: h.Text() }, { archive: true, history: true, access: hooked.ADMINS });
  const receiver = useReceiver();
  const declared = h.defineApp({ resources: [hooked.Role, hooked.User, Part], ...hooked.WITH_ACCOUNTS });
  const api = useApi(target, declared, { WEBHOOK_ALLOWED_HOSTS: "127.0.0.1" });
  const listen = hooked.useEndpoints(api, receiver);

  test("a webhook names the action, and the feed of changes gives an update", async () => {
    const { id } = (await api.admin.post("/api/parts", { name: "Followed" })).body;
    const { next } = (await api.admin.get("/api/changes?resource=parts")).body;
    await listen(["parts.*"]);
    await api.admin.post(`/api/parts/${id}/archive`);
    const [[sent]] = (await api.run("select body from haricot_webhook_delivery")) as string[][];
    expect(JSON.parse(sent)).toMatchObject({
      type: "parts.update",
      actionName: "archive",
      data: { _archived: true },
      previous: { archivedAt: null },
    });
    const { body } = await api.admin.get(`/api/changes?resource=parts&after=${next}`);
    expect(body.data).toMatchObject([{ action: "update", id, record: { _archived: true } }]);
  });
});

describeOnInRelease(TARGETS, "an archive under random writes", (target) => {
  const { api, add, addArchived } = useOffice(target);

  test("a link is made just where its target is active, and the lists part the records between them", async () => {
    const step = fc.tuple(fc.constantFrom("archive", "unarchive", "link", "batch"), fc.nat(2));
    const property = fc.asyncProperty(fc.array(step, { maxLength: 12 }), async (steps) => {
      const customers = (await api.records.createMany(Customer, [{ name: "a" }, { name: "b" }, { name: "c" }])).map(
        ({ id }) => id,
      );
      const invoice = await add("invoices");
      const archived = new Set<number>();
      let linked: number | null = null;
      for (const [kind, at] of steps) {
        const customerId = customers[at]!;
        if (kind === "archive" || kind === "unarchive") {
          const { status } = await api.admin.post(`/api/customers/${customerId}/${kind}`);
          expect(status).toBe(archived.has(customerId) === (kind === "archive") ? 409 : 200);
          archived[kind === "archive" ? "add" : "delete"](customerId);
          continue;
        }
        const operation = { op: "update", resource: "invoices", id: invoice, data: { customerId } };
        const { status } = await (kind === "link"
          ? api.admin.patch(`/api/invoices/${invoice}`, { customerId })
          : api.admin.post("/api/batch", { operations: [operation] }));
        expect(status).toBe(archived.has(customerId) && linked !== customerId ? 422 : 200);
        if (status === 200) linked = customerId;
      }
      expect((await api.records.get(Invoice, invoice))!.customerId).toBe(linked);
      for (const choice of [true, false]) {
        const { data } = await api.records.list(Customer, { filter: { id: { in: customers } }, archived: choice });
        expect(data.map(({ id }) => id)).toEqual(customers.filter((id) => archived.has(id) === choice));
      }
    });
    await fc.assert(property, { seed: 21, numRuns: 15 });
  });

  test("an upsert updates the archived holder of its key, and a whole filter can be unarchived", async () => {
    const id = await addArchived("customers", { name: "Upserted", code: "UP" });
    const { status, body } = await api.admin.post("/api/customers?upsert=code", { code: "UP", name: "Upserted again" });
    expect([status, body]).toMatchObject([200, { id, name: "Upserted again", _archived: true }]);
    const run = await api.admin.post("/api/customers/actions/unarchive", { filter: {}, q: "upserted", archived: true });
    expect(run.body).toMatchObject({ state: "done", done: 1 });
    expect(ids(await api.admin.get("/api/customers?q=upserted"))).toEqual([id]);
  });

  test("custom code archives by the action, and sees the mark", async () => {
    const id = await add("customers", { name: "Acted" });
    await api.records.act(Customer, id, "archive");
    expect((await api.records.get(Customer, id))?._archived).toBe(true);
  });

  test("a short address takes a version and an idempotency key, and is described", async () => {
    const at = `/api/customers/${await add("customers", { name: "Short" })}/archive`;
    expect((await api.admin.post(at, undefined, { "if-match": '"old"' })).status).toBe(412);
    const send = () => api.admin.post(at, undefined, { "idempotency-key": "archive-once" });
    expect([(await send()).status, (await send()).status]).toEqual([200, 200]);
    expect((await api.admin.post("/api/notes/1/archive")).status).toBe(404);
    const paths = Object.keys((await api.admin.get("/api/openapi.json")).body.paths);
    expect(paths.filter((path) => /(customers|notes)\/\{id\}\/(un)?archive$/.test(path))).toHaveLength(2);
  });
});
