import { expect, test } from "@jest/globals";
import { defineApp, Id, nobody, Resource, rows } from "haricot";
import { upload } from "../files/app.js";
import { useApi } from "../support/api.js";
import { describeOn, ONE_TARGET } from "../support/databases.js";
import { Invoice, Task, useBilling } from "../writes/support/billing.js";

describeOn(ONE_TARGET, "a history rule", (target) => {
  const { api, as, make } = useBilling(target);

  test("closes the history and reverts on both APIs, by role or by row", async () => {
    const [id, open, closed] = [await make(Invoice), await make(Task), await make(Task, { size: 500 })];
    const paths = [`invoices/${id}`, `tasks/${open}`, `tasks/${closed}`];
    const statuses = await Promise.all(paths.map(async (path) => (await as.ann.get(`/api/${path}/history`)).status));
    expect(statuses).toEqual([403, 200, 403]);
    expect((await as.ann.graphql(`{ invoiceHistory(id: ${id}) { next } }`)).errors[0].extensions.code).toBe(
      "FORBIDDEN",
    );
    expect((await as.clerk.get(`/api/invoices/${id}/history`)).body.data).toHaveLength(1);
    expect((await as.ann.post(`/api/tasks/${closed}/revert`, { change: "1" })).status).toBe(403);
    await api.records.delete(Task, closed);
    expect((await as.ann.get(`/api/tasks/${closed}/history`)).status).toBe(404);
    const { resources } = (await as.ann.get("/api/meta")).body;
    expect(resources.find(({ path }: any) => path === "invoices")).toMatchObject({ history: false, live: true });
  });

  test("holds in the whole log, and in the list of deleted records", async () => {
    await make(Task, { size: 500 });
    expect((await api.admin.get("/api/history?resource=tasks")).body.data).toEqual([]);
    const id = await make(Invoice, { name: "gone" });
    await as.clerk.delete(`/api/invoices/${id}`);
    const [{ title, user, changes }] = (await as.manager.get("/api/-/deleted/invoices")).body.data;
    expect([title, user, changes]).toEqual(["gone", null, {}]);
    expect((await api.admin.get("/api/-/deleted/invoices")).body.data[0].user.username).toBe("clerk");
  });

  test("holds for a file that has been replaced", async () => {
    for (const [size, status] of [
      [1, 200],
      [500, 404],
    ]) {
      const brief = await upload(as.ann, "tasks.brief", "brief.txt", Buffer.from("old"));
      const { id } = (await as.ann.post("/api/tasks", { name: "t", size, brief })).body;
      await as.ann.patch(`/api/tasks/${id}`, { brief: null });
      expect((await as.ann.get(brief)).status).toBe(status);
    }
  });

  test("keeps an old cursor of the feed from showing earlier values", async () => {
    const { next } = (await as.ann.get("/api/changes")).body;
    const [id, gone] = [await make(Invoice, { name: "first" }), await make(Invoice, { name: "secret" })];
    await api.records.update(Invoice, id, { name: "second" });
    await api.records.delete(Invoice, gone);
    await api.run("update haricot_change set changed_at = changed_at - 120000");
    const names = async (client: typeof as.ann) =>
      (await client.get(`/api/changes?resource=invoices&after=${next}`)).body.data.map(
        ({ record }: any) => record?.name,
      );
    expect(await names(as.clerk)).toEqual(["first", "secret", "second", undefined]);
    expect(await names(as.ann)).toEqual(["second", "second", undefined]);
  });
});

describeOn(ONE_TARGET, "the sample", (target) => {
  const api = useApi(target);

  test("tells no USER who bought what, and lets a supervisor restore an order with its lines", async () => {
    const [buyer, boss] = [await api.addUser("buyer", "USER"), await api.addUser("boss", "SUPERVISOR")];
    const item = (await boss.post("/api/items", { name: "lamp", model: "L", price: "2.00", qty: 5 })).body;
    const placed = await buyer.graphql(`mutation { placeOrder(lines: [{ itemId: ${item.id}, qty: 2 }]) { id } }`);
    expect((await buyer.get(`/api/items/${item.id}/history`)).status).toBe(403);
    const url = `/api/orders/${placed.data.placeOrder.id}`;
    const before = (await boss.get(`${url}?include=lines`)).body;
    await boss.delete(url);
    expect((await buyer.post(`${url}/restore`)).status).toBe(403);
    expect((await boss.post(`${url}/restore?include=lines`)).body).toEqual(before);
  });
});

test.each([
  [
    { history: false, access: { history: nobody } },
    /Jar has a rule for "history", but no history is kept.* Remove the rule, or/,
  ],
  [{ view: true, access: { restore: "ADMIN" } }, /Jar has a rule for "restore", but no history is kept/],
  [{ access: { history: "AUDITOR" } }, /Jar has a rule for the role AUDITOR, which is not declared/],
  [{ access: { restore: rows<any>("ADMIN", { size: { eq: 1 } }) } }, /Jar has a row rule on Jar.size/],
])("a wrong rule for the log stops start-up, case %#", (options, message) => {
  @Resource(options as any)
  class Jar {
    @Id() id!: number;
  }
  expect(() => defineApp({ resources: [Jar] })).toThrow(message);
});
