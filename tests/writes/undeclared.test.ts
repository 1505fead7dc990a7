import { expect, test } from "@jest/globals";
import { useApi } from "../support/api.js";
import { describeOn, TARGETS } from "../support/databases.js";
import { billing } from "./support/billing.js";

describeOn(TARGETS, "a delete's dry run, where the database has more than the classes", (target) => {
  const api = useApi(target, billing);
  const NOTHING = { columns: false, foreignKeys: false, rows: [], counted: true };
  let made = 0;

  async function newInvoice(): Promise<number> {
    const { id } = (await api.admin.post("/api/invoices", { name: `Invoice ${made++}` })).body;
    await api.run(`insert into line (name, invoice_id) values ('Line ${made}', ${id})`);
    return id;
  }
  const dryRun = async (id: number) => (await api.admin.get(`/api/-/dry-run/delete/invoices?id=${id}`)).body;
  async function withColumn(table: string, type: string, work: () => Promise<void>) {
    await api.run(`alter table ${table} add column extra ${type}`);
    await work().finally(() => api.run(`alter table ${table} drop column extra`));
  }

  test("says that a column's values are lost, in any table that it reaches", async () => {
    const id = await newInvoice();
    for (const table of ["invoice", "note", "invoice_tag", "task_mention"])
      await withColumn(table, "integer", async () => {
        const { undeclared, restorableBy } = await dryRun(id);
        expect([table, undeclared, restorableBy.you]).toEqual([table, { ...NOTHING, columns: true }, 1]);
      });
  });

  test("passes over a computed column, and a table whose rows stay", async () => {
    const id = await newInvoice();
    const expectNothing = async () => expect((await dryRun(id)).undeclared).toEqual(NOTHING);
    await withColumn("invoice", "integer generated always as (length(name)) stored", expectNothing);
    await withColumn("task", "integer", expectNothing);
  });

  test.each([
    ["invoice", { you: 0, nobody: 1 }, 422],
    ["line", { you: 1, nobody: 0 }, 409],
  ])(
    "promises no record back whose table needs a value that its class lacks: %s",
    async (table, restorableBy, status) => {
      const id = await newInvoice();
      await withColumn(table, "integer not null default 1", async () => {
        expect((await dryRun(id)).restorableBy.you).toBe(1);
        await api.run(`alter table ${table} alter column extra drop default`);
        const sideEffects = [{ resource: "lines", restorable: table !== "line" }];
        expect(await dryRun(id)).toMatchObject({ restorableBy, sideEffects });
        await api.admin.delete(`/api/invoices/${id}`);
        const restore = (query = "") => api.admin.post(`/api/invoices/${id}/restore${query}`);
        expect((await restore()).body).toMatchObject({ status, detail: expect.stringContaining("needs a value") });
        expect((await restore("?alone=true")).status).toBe(restorableBy.you ? 200 : 422);
      });
    },
  );

  test.each([
    ["cascade", true],
    ["set null", true],
    ["restrict", false],
  ])("knows of a foreign key from a table with no class: on delete %s", async (action, foreignKeys) => {
    const id = await newInvoice();
    await api.run(
      `create table remark (line_id integer, foreign key (line_id) references line (id) on delete ${action})`,
    );
    const query = `{ deleteDryRun(resource: "invoices", ids: [${id}]) { undeclared { columns foreignKeys rows { count } counted } } }`;
    const { data } = await api.admin.graphql(query).finally(() => api.run("drop table remark"));
    expect(data.deleteDryRun.undeclared).toEqual({ ...NOTHING, foreignKeys });
  });
});
