import { beforeAll, describe, expect, test } from "@jest/globals";
import { randomUUID } from "node:crypto";
import { type Api, useApi } from "../support/api.js";
import { describeOn, TARGETS } from "../support/databases.js";
import { app, Bell, Customer, Invoice, script, Ticket, told, WAYS } from "./app.js";

type Account = Awaited<ReturnType<Api["signIn"]>>;

describeOn(TARGETS, "actions on one record", (target) => {
  const api = useApi(target, app, { EXPECT_FAULTS: "1" });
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
  const history = async (id: number, reader = staff) => (await reader.get(`/api/invoices/${id}/history`)).body.data;
  const post = (client: Account, id: number, name: string, body?: unknown) =>
    client.post(`/api/invoices/${id}/actions/${name}`, body);

  describe.each(WAYS)("over $name", ({ act }) => {
    test("writes a read-only field for a caller with no update rule, once", async () => {
      const id = await invoice();
      const { data } = await act(ada, "Invoice", id, "confirm", { fields: ["status", "_actions"] });
      expect(data).toMatchObject({ status: "confirmed", _actions: ["approve", "pay", "move", "print", "script"] });
      expect(await act(ada, "Invoice", id, "confirm")).toMatchObject({
        code: "CONFLICT",
        message: '"Confirm" is not possible for this invoice as it stands. Its status is "confirmed".',
      });
      expect(await history(id)).toMatchObject([
        {
          action: "update",
          actionName: "confirm",
          actionLabel: "Confirm",
          user: { username: "ada" },
          changes: { status: { to: "confirmed" } },
        },
        { action: "create" },
      ]);
    });

    test("refuses by role, by row rule and by sight, and tells no hidden value", async () => {
      const id = await invoice({ risky: true });
      const codes = [
        await act(api.guest, "Invoice", id, "confirm"),
        await act(ada, "Invoice", id, "flag"),
        await act(ada, "Invoice", id, "withdraw"),
        await act(bob, "Invoice", id, "approve"),
        await act(ada, "Invoice", 999_999, "confirm"),
      ].map(({ code }) => code);
      expect(codes).toEqual(["UNAUTHENTICATED", "FORBIDDEN", "FORBIDDEN", "NOT_FOUND", "NOT_FOUND"]);
      expect((await act(ada, "Invoice", id, "confirm")).message).toMatch(/as it stands\.$/);
      expect((await act(staff, "Invoice", id, "confirm")).message).toMatch(/Its risky is true\.$/);
      expect(await stored(id)).toMatchObject({ status: "draft", approverId: null });
    });

    test("checks the input, and runs set and then run in one transaction", async () => {
      const id = await invoice({ status: "confirmed" });
      const pay = (input: object) => act(ada, "Invoice", id, "pay", { input, fields: ["status", "paid", "_message"] });
      expect((await pay({ amount: "-1" })).errors).toEqual({ amount: expect.stringContaining("at least 0") });
      expect((await pay({ amount: "5", note: "declined" })).message).toBe("The card was declined.");
      expect(await stored(id)).toMatchObject({ status: "confirmed", paid: "0.00" });
      expect(await history(id)).toHaveLength(1);
      expect((await pay({ amount: "5" })).data).toMatchObject({
        status: "paid",
        paid: "5.00",
        _message: "confirmed to paid, 5.00 by card",
      });
    });

    test("picks only a record that the caller can see, and links to any that set chooses", async () => {
      const id = await invoice();
      const [open, hidden] = await api.records.createMany(Customer, [
        { name: "Open" },
        { name: "Hidden", hidden: true },
      ]);
      const move = (customerId: number) => act(ada, "Invoice", id, "move", { input: { customerId } });
      expect((await move(hidden!.id)).errors).toEqual({
        customerId: `There is no customer with the id ${hidden!.id}.`,
      });
      await move(open!.id);
      await act(ada, "Invoice", id, "approve");
      expect(await stored(id)).toMatchObject({
        customerId: open!.id,
        approverId: ada.user.id,
        approvedAt: expect.any(Date),
      });
    });

    test("takes a version, and is an update to hooks, validate and the lock version", async () => {
      const { id } = await api.records.create(Ticket, {});
      const { version } = (await ada.get(`/api/tickets/${id}?fields=version`)).body;
      const escalate = (seen?: string) =>
        act(ada, "Ticket", id, "escalate", { version: seen, fields: ["level", "revision", "version"] });
      expect((await escalate()).code).toBe("VERSION_REQUIRED");
      told.length = 0;
      const { data } = await escalate(version);
      expect(data).toMatchObject({ level: 1, revision: 1 });
      expect(told).toEqual(["before update escalate", "after update escalate"]);
      expect((await escalate(version)).code).toBe("STALE");
      expect((await escalate((await escalate(data.version)).data.version)).message).toBe("There is nobody above.");
    });

    test("runs once for an idempotency key, and gives only the id to who may not read", async () => {
      const [{ id }, key] = [await api.records.create(Bell, {}), randomUUID()];
      const answers = [await act(ada, "Bell", id, "ring", { key }), await act(ada, "Bell", id, "ring", { key })];
      expect(answers.map(({ data }) => Object.keys(data))).toEqual([["id"], ["id"]]);
      expect(await api.records.get(Bell, id)).toMatchObject({ rings: 1 });
    });

    test.each(["confirm", "bill"])("of 20 at once, one wins: %s", async (name) => {
      const id = await invoice({ customerId: (await api.records.create(Customer, { name: "Once" })).id });
      const all = await Promise.all(Array.from({ length: 20 }, () => act(staff, "Invoice", id, name)));
      expect(all.map(({ code = "" }) => code).toSorted()).toEqual(["", ...Array<string>(19).fill("CONFLICT")]);
      expect((await history(id)).map(({ actionName }: any) => actionName)).toEqual([name, undefined]);
    });
  });

  test("_actions names what would work on each row, in the list's one statement", async () => {
    const ids = [await invoice(), await invoice({ status: "paid", ownerId: staff.user.id })];
    const url = `/api/invoices?fields=_actions&filter[id][in]=${ids[0]}&filter[id][in]=${ids[1]}`;
    const expected = [
      ["confirm", "approve", "flag"],
      ["approve", "move", "print", "script"],
    ];
    expect((await staff.get(url)).body.data.map(({ _actions }: any) => _actions)).toEqual(expected);
    expect(await api.statementsOf(() => staff.get(url))).toHaveLength(1);
    expect((await staff.get("/api/customers?fields=_actions")).status).toBe(400);
    const read = (await staff.get(`/api/invoices/${ids[0]}?fields=number,_actions`)).body;
    expect((await staff.patch(`/api/invoices/${ids[0]}`, read)).status).toBe(200);
  });

  test("run writes its own record freely, and every other as the caller", async () => {
    const [id, other] = [await invoice(), await invoice()];
    script.run = (_, { records }) =>
      records.updateMany(
        Invoice,
        [id, other].map((one) => ({ id: one, data: { number: "B" } })),
      );
    expect((await post(ada, id, "script")).status).toBe(403);
    script.run = async ({ record }, { records }) => {
      await records.update(Invoice, id, { ownerId: bob.user.id, status: "paid" });
      await records.asSystem().update(Invoice, id, { paid: "2" });
      return { message: `Risky: ${record.risky}`, set: { number: "C" } };
    };
    expect((await post(ada, id, "script")).body).toEqual({ id, _message: "Risky: false" });
    expect(await stored(id)).toMatchObject({ number: "C", status: "paid", paid: "2.00", ownerId: bob.user.id });
    expect((await history(id)).map(({ actionName }: any) => actionName)).toEqual([
      "script",
      "script",
      "script",
      undefined,
    ]);
  });

  test("gives a file, and shows in the history though it changes nothing", async () => {
    const id = await invoice({ number: "Nº 7" });
    const before = await stored(id);
    const answer = await post(ada, id, "print");
    expect([answer.text, answer.headers["content-disposition"]]).toEqual([
      "Nº 7",
      expect.stringMatching(/^attachment; filename="?invoice.txt/),
    ]);
    const file = { name: "invoice.txt", base64: Buffer.from("Nº 7").toString("base64") };
    expect((await post(ada, id, "print?file=base64")).body).toMatchObject({ _message: "Printed.", _file: file });
    const { data } = await ada.graphql(
      `mutation { printInvoice(id: ${id}) { _file { name base64 } } invoice: approveInvoice(id: ${id}) { _message } }`,
    );
    expect(data).toEqual({ printInvoice: { _file: file }, invoice: { _message: null } });
    expect((await history(id, ada))[1]).toEqual(expect.objectContaining({ actionName: "print", changes: {} }));
    expect((await history(id, ada))[0].changes.changedAt.from).toBe(before.changedAt.toISOString());
  });

  test("a name does not tell what an action did to a hidden field", async () => {
    const id = await invoice();
    await post(staff, id, "flag");
    expect((await history(id))[0]).toMatchObject({ actionName: "flag", actionLabel: "Flag as risky" });
    expect(JSON.stringify(await history(id, ada))).not.toMatch(/flag|risky/i);
  });

  test("a batch makes a record and acts on it, all or nothing", async () => {
    const operations = (last: string) => [
      { op: "create", resource: "invoices", ref: "new", data: { number: `batch ${last}` } },
      { op: "update", resource: "invoices", id: { ref: "new" }, action: "confirm" },
      { op: "update", resource: "invoices", id: { ref: "new" }, data: { risky: true } },
      { op: "update", resource: "invoices", id: { ref: "new" }, action: last },
    ];
    const { results } = (await staff.post("/api/batch", { operations: operations("approve") })).body;
    expect(results).toEqual(
      Array(4).fill(expect.objectContaining({ status: "confirmed", risky: true, approverId: staff.user.id })),
    );
    expect((await staff.post("/api/batch", { operations: operations("confirm") })).body).toMatchObject({
      code: "CONFLICT",
      operation: 3,
    });
    expect(await api.records.count(Invoice, { number: { eq: "batch confirm" } })).toBe(0);
  });
});
