import { expect, test } from "@jest/globals";
import { anyone, defineApp, Id, Resource } from "haricot";
import { upload } from "../files/app.js";
import { useApi } from "../support/api.js";
import { describeOn, TARGETS } from "../support/databases.js";
import {
  Folder,
  Invoice,
  Line,
  linesAtCreate,
  Note,
  Product,
  Reminder,
  Sheet,
  Tag,
  Task,
  useBilling,
} from "./support/billing.js";

describeOn(TARGETS, "getting back", (target) => {
  const { api, as, make, read } = useBilling(target);
  const restore = (id: number, query = "") => as.manager.post(`/api/invoices/${id}/restore${query}`);
  const remove = async (id: number) => expect((await as.manager.delete(`/api/invoices/${id}`)).status).toBe(204);
  const linesOf = async (invoiceId: number) =>
    (await api.records.list(Line, { filter: { invoiceId: { eq: invoiceId } } })).data.map(({ id }) => id);

  test("a restore brings back children at any depth, links and cleared references, under its own rule", async () => {
    const tag = await make(Tag);
    const invoiceId = await make(Invoice, { tagIds: [tag] });
    const [lineId, separate] = [await make(Line, { invoiceId, tagIds: [tag] }), await make(Line, { invoiceId })];
    await api.records.update(Invoice, invoiceId, { mainLineId: lineId });
    // The reply is older than its parent, and too long to be logged with the others.
    const reply = await make(Note, { author: "bob", text: "x".repeat(600_000) });
    const scan = await upload(as.ann, "notes.scan", "scan.txt", Buffer.from("scanned"));
    const note = (await as.ann.post("/api/notes", { author: "ann", lineId, scan })).body.id;
    await api.records.update(Note, reply, { parentId: note });
    const other = await make(Invoice);
    const [task, moved] = [await make(Task, { invoiceId, mentionIds: [invoiceId] }), await make(Task, { invoiceId })];
    const reminder = await make(Reminder, { invoiceId });
    const all = () =>
      Promise.all([
        read(Invoice, invoiceId),
        read(Line, lineId),
        read(Note, note),
        read(Note, reply),
        read(Task, task),
      ]);
    const before = await all();

    await api.records.delete(Line, separate);
    await remove(invoiceId);
    await api.records.update(Task, moved, { invoiceId: other });
    expect((await as.clerk.post(`/api/invoices/${invoiceId}/restore`)).status).toBe(403);
    const { data } = await as.manager.graphql(`mutation { restoreInvoice(id: ${invoiceId}) { lines { id } } }`);
    expect(data.restoreInvoice.lines).toEqual([{ id: String(lineId) }]);
    expect(await all()).toEqual(before);
    expect([(await read(Task, moved)).invoiceId, await read(Reminder, reminder)]).toEqual([other, null]);
    expect((await as.ann.get(scan)).text).toBe("scanned");
    expect(linesAtCreate.at(-1)).toBe(1);
    const [entry] = (await api.admin.get(`/api/lines/${lineId}/history`)).body.data;
    expect(entry).toMatchObject({ action: "restore", user: { username: "manager" } });
  });

  test("the restore rule gives no way to change a record, and can be a row rule", async () => {
    const id = await make(Invoice, { name: "as it was", lines: [{ name: "kept" }] });
    await remove(id);
    for (const body of [{ name: "forged" }, { lines: [{ name: "more" }] }])
      expect((await as.manager.post(`/api/invoices/${id}/restore`, body)).status).toBe(403);
    expect((await restore(id, "?alone=true")).status).toBe(403);
    expect((await restore(id)).body.name).toBe("as it was");

    const [small, large] = [await make(Task), await make(Task, { size: 50 })];
    for (const task of [small, large]) await api.records.delete(Task, task);
    expect((await as.ann.post(`/api/tasks/${large}/restore`, { size: 1 })).status).toBe(403);
    expect((await as.ann.post(`/api/tasks/${small}/restore`)).status).toBe(200);
    const reaches = (await as.ann.get("/api/meta")).body.resources.map((one: any) => [one.path, one.restore]);
    expect(Object.fromEntries(reaches)).toMatchObject({
      invoices: "none",
      tags: "all",
      tasks: "some",
      reminders: "none",
    });
  });

  test("of records deleted together, each brings its own, and of two restores at once one wins", async () => {
    const ids = [await make(Invoice), await make(Invoice)];
    const lines = [await make(Line, { invoiceId: ids[0] }), await make(Line, { invoiceId: ids[1] })];
    await as.manager.post("/api/batch", { operations: ids.map((id) => ({ op: "delete", resource: "invoices", id })) });
    const answers = await Promise.all([restore(ids[0]!), restore(ids[0]!)]);
    expect(answers.map(({ status }) => status).toSorted((a, b) => a - b)).toEqual([200, 409]);
    expect([await linesOf(ids[0]!), await read(Line, lines[1]!)]).toEqual([[lines[0]], null]);
  });

  test("a child whose other parent is gone follows that relation's onDelete", async () => {
    const [invoiceId, productId, offerId] = [await make(Invoice), await make(Product), await make(Tag)];
    const sold = await make(Line, { invoiceId, productId, tagIds: [offerId] });
    const offered = await make(Line, { invoiceId, offerId });
    const note = await make(Note, { author: "ann", lineId: offered });
    await remove(invoiceId);
    await api.records.delete(Product, productId);
    await api.records.delete(Tag, offerId);
    expect((await restore(invoiceId)).body).toMatchObject({
      code: "CONFLICT",
      detail: `Its lines cannot come back as they were. There is no product with the id ${productId}.`,
    });
    expect(await read(Invoice, invoiceId)).toBeNull();
    await as.manager.post(`/api/products/${productId}/restore`);
    await restore(invoiceId);
    expect([await linesOf(invoiceId), (await read(Line, sold)).tagIds, await read(Note, note)]).toEqual([
      [sold],
      [],
      null,
    ]);
  });

  test("where a child cannot come back, nothing does, but for who may restore the record alone", async () => {
    const id = await make(Invoice, { lines: [{ name: "one of a kind" }] });
    await remove(id);
    await make(Invoice, { lines: [{ name: "one of a kind" }] });
    expect((await restore(id)).body.errors).toEqual({ alone: expect.stringContaining("the same name") });
    const { data } = await api.admin.graphql(`mutation { restoreInvoice(id: ${id}, alone: true) { lines { id } } }`);
    expect(data.restoreInvoice.lines).toEqual([]);
  });

  test("hooks are told of a restore, cannot stamp a child anew, and can keep it out", async () => {
    const folderId = await make(Folder);
    const sheet = (await as.ann.post("/api/sheets", { name: "Plain", folderId })).body.id;
    await api.records.delete(Folder, folderId);
    expect((await as.manager.post(`/api/folders/${folderId}/restore`)).body.sheets).toBe(1);
    expect((await read(Sheet, sheet)).author).toBe("ann");

    await make(Sheet, { name: "Sealed", folderId });
    await api.records.delete(Folder, folderId);
    const { status, body } = await as.manager.post(`/api/folders/${folderId}/restore`);
    expect([status, body.errors.alone]).toEqual([409, expect.stringContaining("A sealed sheet")]);
  });

  test("by default, nothing is restored under a parent that the caller may no longer see", async () => {
    const folderId = await make(Folder);
    const sheet = await make(Sheet, { folderId });
    await api.records.delete(Sheet, sheet);
    await api.records.update(Folder, folderId, { name: "Closed" });
    expect((await as.ann.post(`/api/sheets/${sheet}/restore`)).status).toBe(422);
    expect((await as.manager.post(`/api/sheets/${sheet}/restore`)).status).toBe(200);
  });

  test("a record from the middle of a cascade brings its own children", async () => {
    const top = await make(Note, { author: "ann" });
    const middle = await make(Note, { author: "ann", parentId: top });
    const leaf = await make(Note, { author: "bob", parentId: middle });
    await as.ann.delete(`/api/notes/${top}`);
    await as.ann.post(`/api/notes/${middle}/restore`, { parentId: null });
    expect((await read(Note, leaf)).parentId).toBe(middle);
    expect((await as.ann.post(`/api/notes/${top}/restore`)).status).toBe(200);
    expect((await read(Note, middle)).parentId).toBeNull();
  });

  test("records that point to each other in a circle come back so", async () => {
    const first = await make(Note, { author: "ann" });
    const second = await make(Note, { author: "ann", parentId: first });
    await api.records.update(Note, first, { parentId: second });
    expect((await as.ann.get(`/api/-/dry-run/delete/notes?id=${first}`)).body.sideEffects).toMatchObject([
      { count: 1 },
    ]);
    await as.ann.delete(`/api/notes/${first}`);
    expect((await as.ann.post(`/api/notes/${first}/restore`)).body.parentId).toBe(second);
    expect((await read(Note, second)).parentId).toBe(first);
  });

  test("a delete that 0.1.0 logged brings back what was logged with it", async () => {
    const log = (table: string, id: number, at: number, values: object) =>
      `('${table}', '${id}', 'delete', ${at}, '${JSON.stringify({ id: String(id), name: `old ${id}`, ...values })}')`;
    const [at, ofInvoice] = [Date.now() - 60_000, { invoice_id: "9000" }];
    await api.run(`insert into haricot_change (table_name, record_id, action, changed_at, old_values) values
      ${log("line", 9001, at - 5, ofInvoice)}, ${log("line", 9002, at, ofInvoice)}, ${log("invoice", 9000, at + 1, {})}`);
    await restore(9000);
    expect(await linesOf(9000)).toEqual([9002]);
  });

  test("the list of deleted records has those that are still gone and that the caller can restore", async () => {
    const ids: number[] = [];
    for (const author of ["ann", "bob", "ann", "ann", "ann"]) ids.push(await make(Note, { author }));
    for (const id of ids) await api.records.delete(Note, id);
    await as.ann.post(`/api/notes/${ids[2]}/restore`);
    const page = (await as.ann.get("/api/-/deleted/notes?limit=2")).body;
    expect(page.data.map(({ recordId }: any) => recordId)).toEqual([ids[4], ids[3]]);
    const { data } = await as.ann.graphql(
      `{ recentlyDeleted(resource: "notes", limit: 1, after: "${page.next}") { data { recordId } } }`,
    );
    expect(data.recentlyDeleted.data).toEqual([{ recordId: String(ids[0]) }]);
    expect((await as.ann.get(`/api/-/deleted/notes?id=${ids[1]}`)).body.data).toEqual([]);
    expect((await as.clerk.get("/api/-/deleted/invoices")).status).toBe(403);
  });

  test("the first edit of a record made by plain SQL can be reverted, also without an owner who is gone", async () => {
    const [gone, kept, now] = [await make(Invoice), await make(Invoice), await make(Invoice)];
    await api.run(`insert into task (id, name, size, text, invoice_id) values (7000, 'by hand', 1, 'long', ${gone})`);
    await api.run(`insert into task_mention values (7000, ${gone}), (7000, ${kept})`);
    await as.ann.patch("/api/tasks/7000", { name: "edited", invoiceId: now, mentionIds: [] });
    await as.ann.patch("/api/tasks/7000", { text: "longer" });
    await remove(gone);
    const change = (await as.ann.get("/api/tasks/7000/history")).body.data.at(-1).id;
    const { errors } = (await as.ann.post("/api/tasks/7000/revert", { change, before: true })).body;
    expect(Object.keys(errors)).toEqual(["invoiceId", "mentionIds"]);
    await as.ann.graphql(
      `mutation { revertTask(id: 7000, change: ${change}, before: true, skipMissing: true) { id } }`,
    );
    expect(await read(Task, 7000)).toMatchObject({ name: "by hand", text: "long", invoiceId: now, mentionIds: [kept] });
  });

  test("a dry run counts what goes along and what is cleared, and says what could come back", async () => {
    const invoiceId = await make(Invoice);
    const [lineId] = [await make(Line, { invoiceId }), await make(Line, { invoiceId })];
    await make(Note, { author: "bob", parentId: await make(Note, { author: "clerk", lineId }) });
    await make(Reminder, { invoiceId });
    await make(Task, { invoiceId, mentionIds: [invoiceId] });
    const effect = (resource: string, count: number, relation: string | null = null, restorable = true) => ({
      resource,
      relation,
      count,
      restorable,
    });
    const others = [
      effect("lines", 2),
      effect("reminders", 1, null, false),
      effect("tasks", 1, "invoice"),
      effect("tasks", 1, "mentions"),
    ];
    const { body } = await as.manager.get(`/api/-/dry-run/delete/invoices?id=${invoiceId}`);
    expect({ ...body, sideEffects: new Set(body.sideEffects) }).toEqual({
      deletable: [invoiceId],
      refused: [],
      sideEffects: new Set([...others, effect("notes", 2)]),
      unseen: "none",
      undeclared: { columns: false, foreignKeys: false, rows: [], counted: true },
      restorableBy: { you: 1, others: 0, nobody: 0 },
      restorableDays: null,
      complete: true,
    });
    const { data } = await as.clerk.graphql(`{ deleteDryRun(resource: "invoices", ids: [${invoiceId}]) {
      unseen restorableBy { you others } sideEffects { resource relation count restorable } } }`);
    expect({ ...data.deleteDryRun, sideEffects: new Set(data.deleteDryRun.sideEffects) }).toEqual({
      unseen: "restorable",
      restorableBy: { you: 0, others: 1 },
      sideEffects: new Set([...others, effect("notes", 1)]),
    });
    expect(await linesOf(invoiceId)).toHaveLength(2);
    const large = await make(Task, { size: 50 });
    expect((await as.ann.get(`/api/-/dry-run/delete/tasks?id=${large}`)).body.restorableBy.nobody).toBe(1);
    expect((await as.ann.get(`/api/-/dry-run/delete/invoices?id=${invoiceId}`)).status).toBe(403);
  });

  test("a dry run names every record that is refused and what refers to it, with advice that the caller can follow", async () => {
    const [free, sold, noted, hidden] = [
      await make(Product),
      await make(Product),
      await make(Product),
      await make(Product),
    ];
    const lines = Array.from({ length: 7 }, (_, place) => ({ name: `sold ${place}`, productId: sold }));
    await make(Invoice, { lines });
    const note = await make(Note, { author: "ann", productId: noted });
    await make(Note, { author: "bob", productId: hidden });
    const query = [free, sold, noted, hidden, 40404].map((id) => `id=${id}`).join("&");
    const { deletable, refused } = (await as.ann.get(`/api/-/dry-run/delete/products?${query}`)).body;
    const start = "This product cannot be deleted:";
    expect([deletable, refused]).toMatchObject([
      [free],
      [
        { id: 40404, code: "NOT_FOUND" },
        {
          id: sold,
          message: `${start} lines still refer to it. You may not change or delete those.`,
          referring: [{ resource: "lines", count: 7, records: lines.slice(0, 5).map(({ name }) => ({ title: name })) }],
        },
        {
          id: noted,
          message: `${start} notes still refer to it. Change or delete those first.`,
          referring: [{ resource: "notes", count: 1, records: [{ id: note, title: "ann" }] }],
        },
        {
          id: hidden,
          message: `${start} records that you may not see still refer to it. You may not change or delete those.`,
          referring: [],
        },
      ],
    ]);
    for (const { id, message } of refused)
      expect((await as.ann.delete(`/api/products/${id}`)).body.detail).toBe(message);
    expect((await as.manager.delete(`/api/products/${noted}`)).body.detail).toMatch(/ Delete those first\.$/);
  });

  test("a dry run puts records that refer to each other in an order that a batch can follow", async () => {
    const first = await make(Task);
    const second = await make(Task, { afterId: first });
    const { deletable } = (await as.ann.get(`/api/-/dry-run/delete/tasks?id=${first}&id=${second}`)).body;
    const operations = deletable.map((id: number) => ({ op: "delete", resource: "tasks", id }));
    expect([deletable, (await as.ann.post("/api/batch", { operations })).status]).toEqual([[second, first], 200]);
  });
});

@Resource({ access: { read: anyone, delete: anyone } })
class DeleteDryRun {
  @Id() id!: number;
}

describeOn(
  TARGETS.filter(({ name }) => name === "embedded"),
  "the routes for deletes",
  (target) => {
    const urlRules = [{ pattern: "/api/delete-dry-runs/**", access: "ADMIN" }];
    const api = useApi(target, defineApp({ resources: [DeleteDryRun], urlRules }));

    test("give way to an application's GraphQL names, and obey its URL rules", async () => {
      expect(await api.guest.graphql("{ deleteDryRun(id: 1) { id } }")).toEqual({ data: { deleteDryRun: null } });
      expect((await api.guest.get("/api/-/dry-run/delete/delete-dry-runs?id=1")).status).toBe(401);
    });
  },
);
