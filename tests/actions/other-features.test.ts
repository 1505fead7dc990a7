import { beforeAll, expect, test } from "@jest/globals";
import { defineApp, Reply } from "haricot";
import { DatabaseError } from "../../engine/db/database-error.js";
import { useFolder } from "../files/app.js";
import { PDF } from "../files/samples.js";
import { changes, useInstance } from "../live/support.js";
import { type Api, type Client, useApi } from "../support/api.js";
import { describeOnInRelease, TARGETS, targetsNamed } from "../support/databases.js";
import { useEndpoints } from "../webhooks/app.js";
import { useReceiver } from "../webhooks/receiver.js";
import { app, Customer, DECLARATION, Invoice, script, Ticket } from "./app.js";

type Account = Awaited<ReturnType<Api["signIn"]>>;

describeOnInRelease(TARGETS, "actions beside other features", (target) => {
  const api = useApi(target, app, Object.assign(useFolder(), { EXPECT_FAULTS: "1" }));
  let ada: Account, bob: Account, staff: Account;
  beforeAll(async () => {
    [ada, bob, staff] = [
      await api.addUser("ada", "USER"),
      await api.addUser("bob", "USER"),
      await api.addUser("sam", "STAFF"),
    ];
  });
  const invoice = async (data: object = {}) =>
    (await api.records.create(Invoice, { ownerId: ada.user.id, ...data })).id;
  const stored = async (id: number) => (await api.records.get(Invoice, id))!;
  const post = (client: Client, id: unknown, name: string, body?: unknown) =>
    client.post(`/api/invoices/${String(id)}/actions/${name}`, body);

  test("a read-only status changes by no other way", async () => {
    const customerId = (await api.records.create(Customer, { name: "Parent" })).id;
    const id = await invoice({ customerId });
    const [path, status] = [`/api/invoices/${id}`, "draft"];
    await post(ada, id, "confirm");
    const [, created] = (await staff.get(`${path}/history`)).body.data;
    const answers = [
      await staff.patch(path, { status }),
      await staff.post("/api/batch", { operations: [{ op: "update", resource: "invoices", id, data: { status } }] }),
      await staff.patch(`/api/customers/${customerId}`, { invoices: [{ id, status }] }),
      await staff.post("/api/invoices/import?key=id", `id,number,status\n${id},imported,draft\n`),
      await staff.post(`${path}/revert`, { change: created.id }),
      await staff.delete(path),
      await staff.post(`${path}/restore`, { status }),
    ];
    expect(answers.filter((answer) => answer.status >= 300).map(({ text }) => text)).toEqual([]);
    expect((await stored(id)).status).toBe("confirmed");
    expect((await staff.post("/api/invoices", { status: "paid" })).body.status).toBe("draft");
  });

  test("an upload in the input must be the caller's and of its kind, and set stores it", async () => {
    const [id, customerId] = [await invoice(), (await api.records.create(Customer, { name: "Scanned" })).id];
    async function upload(client: Client, bytes: Buffer) {
      const request = { resource: "invoices", action: "move", field: "scan", name: "scan.pdf", size: bytes.length };
      const { body } = await client.post("/api/files", request);
      if (body.url) await client.send(body.method, body.url, bytes, body.headers);
      return body.value ?? body.code;
    }
    const move = async (scan: string) => (await post(ada, id, "move", { customerId, scan })).body;
    expect(await upload(api.guest, PDF)).toBe("UNAUTHENTICATED");
    expect((await move(await upload(bob, PDF))).errors.scan).toMatch(/is unknown/);
    expect((await move(await upload(ada, Buffer.from("no PDF")))).errors.scan).toMatch(/must be PDF/i);
    const { scan } = await move(await upload(ada, PDF));
    expect([(await ada.get(scan)).bytes, (await bob.get(scan)).status]).toEqual([PDF, 404]);
  });

  test("a read-only token runs none, and is offered none", async () => {
    const id = await invoice();
    const { token } = (await ada.post("/api/auth/tokens", { name: "report", readOnly: true })).body;
    const reader = api.client({ authorization: `Bearer ${token}` });
    expect((await post(reader, id, "print")).body.detail).toMatch(/token is read-only/);
    expect((await reader.graphql(`mutation { confirmInvoice(id: ${id}) { id } }`)).errors[0].message).toMatch(
      /token is read-only/,
    );
    expect((await reader.get(`/api/invoices/${id}?fields=_actions`)).body._actions).toEqual([]);
  });

  test("meta describes the caller's actions and their forms", async () => {
    const { resources } = (await ada.get("/api/meta")).body;
    const { actions } = resources.find(({ name }: any) => name === "Invoice");
    const named = (wanted: string) => actions.find(({ name }: any) => name === wanted);
    expect(named("flag")).toBeUndefined();
    expect(named("pay").input).toMatchObject([
      { name: "amount", required: true },
      { label: "Remark", required: false },
      { default: "card" },
    ]);
    expect(named("move")).toMatchObject({
      input: [{ name: "customerId", relation: "customer" }, {}],
      relations: [{ resource: "customers" }],
    });
  });

  test("says what is wrong with a request before run does anything", async () => {
    const id = await invoice();
    let runs = 0;
    script.run = () => String(++runs);
    const detail = async (name: string, body?: unknown) => (await post(ada, id, name, body)).body.detail;
    expect(await detail("confrim")).toBe('Invoice has no action "confrim". Did you mean "confirm"?');
    expect(await detail("script", { note: 1 })).toMatch(/There is no field "note"/);
    expect(await detail("script", [1])).toMatch(/must be an object/);
    expect(await detail("script?fields=nope")).toMatch(/has no field "nope"/);
    expect((await post(ada, "x", "script")).status).toBe(404);
    expect(runs).toBe(0);
  });

  test("takes a form, and the lock version in place of a version", async () => {
    const id = await invoice({ status: "confirmed" });
    const form = { "content-type": "application/x-www-form-urlencoded" };
    expect((await ada.post(`/api/invoices/${id}/actions/pay`, "amount=3&note=&via=cash", form)).body.paid).toBe("3.00");
    const ticket = await api.records.create(Ticket, {});
    const escalate = async () => (await ada.post(`/api/tickets/${ticket.id}/actions/escalate`, { revision: 0 })).status;
    expect([await escalate(), await escalate()]).toEqual([200, 412]);
  });

  test("a run that meets a deadlock starts afresh, and one at fault leaves nothing", async () => {
    const id = await invoice();
    const seen: string[] = [];
    script.run = async ({ record }, { records }) => {
      await records.update(Invoice, id, { number: `${record.number}+` });
      if (seen.push(record.number) === 1) throw new DatabaseError("deadlock", "Chosen as the victim.");
    };
    expect([(await post(ada, id, "script")).body.number, seen]).toEqual(["A-1+", ["A-1", "A-1"]]);
    const faults: [unknown, string][] = [
      [{ number: "B" }, "To write number, return { set: { number } }."],
      [new Reply("a,b"), "For a download"],
      [{ set: { changedAt: new Date(0) } }, "sets changedAt"],
    ];
    for (const [result, logged] of faults) {
      script.run = (_, { records }) => records.update(Invoice, id, { number: "lost" }).then(() => result);
      expect((await post(ada, id, "script")).status).toBe(500);
      expect(api.logged.join()).toContain(logged);
    }
    script.run = (_, { records }) => records.act(Invoice, id, "script");
    expect((await post(ada, id, "script")).status).toBe(500);
    expect((await stored(id)).number).toBe("A-1+");
  });

  test("custom code runs one inside another, each under its own name, and may delete the record", async () => {
    const id = await invoice({ ownerId: staff.user.id });
    script.run = async (_, { records }) => {
      const { status } = await records.act(Invoice, id, "confirm");
      await records.delete(Invoice, id);
      return status;
    };
    expect((await post(staff, id, "script")).body).toEqual({ id, _message: "confirmed" });
    const { data } = (await staff.get(`/api/invoices/${id}/history`)).body;
    expect(data.map(({ action, actionName }: any) => `${action} ${actionName}`)).toEqual([
      "delete script",
      "update confirm",
      "create undefined",
    ]);
    expect((await staff.post(`/api/invoices/${id}/restore`, {})).body.status).toBe("confirmed");
    await expect(api.records.act(Invoice, id, "confirm")).rejects.toMatchObject({ code: "CONFLICT" });
    const paid = await api.records.act(Invoice, id, "pay", { input: { amount: "1" } });
    expect(paid).toMatchObject({
      paid: "1.00",
      changedAt: expect.any(Date),
      _message: expect.stringContaining("to paid"),
    });
    expect((await api.admin.get("/api/history?q=pay")).body.data[0]).toMatchObject({ recordId: id, actionName: "pay" });
  });

  test("a record that an inner action deletes gets no entry after that", async () => {
    const id = await invoice({ ownerId: staff.user.id });
    let depth = 0;
    script.run = (_, { records }) => (depth++ === 0 ? records.act(Invoice, id, "script") : records.delete(Invoice, id));
    expect((await post(staff, id, "script")).status).toBe(200);
    expect((await staff.get(`/api/invoices/${id}/history`)).body.data).toMatchObject([
      { action: "delete" },
      { action: "create" },
    ]);
  });

  test("a batch's refs lead past an action, and only to their own resource", async () => {
    const id = await invoice({ ownerId: staff.user.id });
    const send = async (last: object) => {
      const operations = [
        { op: "create", resource: "customers", ref: "new", data: { name: "Batch" } },
        { op: "update", resource: "invoices", id, action: "approve" },
        { op: "update", resource: "invoices", id, ...last },
      ];
      return (await staff.post("/api/batch", { operations })).body;
    };
    const ref = { ref: "new" };
    expect((await send({ id: ref, action: "approve" })).detail).toMatch(/refers to a new Customer/);
    expect((await send({ data: { ownerId: ref } })).detail).toMatch(/refers to a new Customer/);
    expect((await send({ action: "print" })).detail).toMatch(/gives a file/);
    const { results } = await send({ action: "move", data: { customerId: ref } });
    expect(results[2].customerId).toBe(results[0].id);
  });

  if (target.name === "postgres-data-api")
    test("one with only set takes four calls", async () => {
      const [id, { calls }] = [await invoice(), api.database.standIn!];
      calls.length = 0;
      expect([(await post(ada, id, "confirm")).status, calls.length]).toEqual([200, 4]);
    });
});

describeOnInRelease(targetsNamed("postgres", "mysql"), "an action's events", (target) => {
  const api = useApi(target, defineApp({ ...DECLARATION, webhooks: true }), { WEBHOOK_ALLOWED_HOSTS: "127.0.0.1" });
  const listen = useEndpoints(api, useReceiver());

  test("reach a webhook under its name", async () => {
    const { id } = await api.records.create(Invoice, {});
    await listen(["invoices.update"]);
    await api.records.act(Invoice, id, "print");
    await api.admin.post(`/api/invoices/${id}/actions/confirm`);
    const rows = (await api.run("select body from haricot_webhook_delivery")) as string[][];
    expect(rows.map(([body]) => JSON.parse(body!))).toMatchObject([
      { type: "invoices.update", actionName: "confirm", data: { status: "confirmed" }, previous: { status: "draft" } },
    ]);
  });
});

describeOnInRelease(targetsNamed("postgres"), "an action's live events", (target) => {
  const live = useInstance(target, app);

  test("bring each subscriber the actions that are open to them", async () => {
    const [owner, other] = [await live.addUser("owner", "STAFF"), await live.addUser("other", "STAFF")];
    const { id } = await live.records.create(Invoice, { ownerId: owner.id });
    const query = changes("invoice", "record { _actions }");
    const [own, others] = [(await owner.connect()).subscribe(query), (await other.connect()).subscribe(query)];
    await owner.send("POST", `/api/invoices/${id}/actions/confirm`, {});
    expect(await own.take()).toEqual([{ record: { _actions: ["approve", "pay", "move", "print", "script"] } }]);
    expect(await others.take()).toEqual([{ record: { _actions: ["approve", "flag"] } }]);
  });
});
