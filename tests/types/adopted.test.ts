import { afterAll, beforeAll, expect, test } from "@jest/globals";
import { type Adoption, planAdoption, writeAdoption } from "../../cli/adopt/adopt.js";
import type { App } from "../../engine/app.js";
import { createProject, type Project } from "../migrations/project.js";
import { connect, type Connection } from "../migrations/support.js";
import { type Api, type Client, startApi } from "../support/api.js";
import { describeOn, TARGETS } from "../support/databases.js";
import { skipHashingKnownPassword } from "../support/known-password.js";
import { MYSQL, POSTGRES, UUID } from "./samples.js";
import { schemaOf } from "./schema.js";

describeOn(TARGETS, "columns of every type, adopted", (target) => {
  const isMysql = target.dialect === "mysql";
  const samples = Object.entries(isMysql ? MYSQL : POSTGRES);
  const stored = Object.fromEntries(samples.map(([name, [, , read]]) => [name, read]));
  const others = Object.fromEntries(samples.flatMap(([name, sample]) => (3 in sample ? [[name, sample[3]]] : [])));
  const names = Object.keys(stored).join(" ");
  let old: Connection;
  let project: Project;
  let adoption: Adoption;
  let app: App;
  let api: Api;
  let admin: Client;

  /** The row as the database prints it. */
  async function rowOf(id: number) {
    const columns = isMysql ? samples.map(([name]) => `hex(concat(\`${name}\`))`).join() : "cast(s as text)";
    return (await api.run(`select ${columns} from exhibit s where id = ${id}`)) as unknown[];
  }
  const idsOf = async (query: string) => {
    const { body } = await admin.get(`/api/exhibits?fields=id&${query}`);
    return body.data?.map(({ id }: { id: number }) => id) ?? body;
  };

  skipHashingKnownPassword();
  beforeAll(async () => {
    project = createProject();
    old = await connect(await target.create());
    await old.sql(...schemaOf(target.dialect));
    if (!isMysql) {
      const settings = ["intervalstyle = sql_standard", "bytea_output = escape"];
      const alter = (one: string) => `execute format('alter database %I set ${one}', current_database());`;
      await old.sql(`do $$ begin ${settings.map(alter).join(" ")} end $$`);
    }
    adoption = await planAdoption({ db: old.db, app: await project.load(), folder: project.folder });
    await writeAdoption(project.folder, adoption, async () => (app = await project.load()));
    await old.close();
    if (old.database.standIn)
      await (await startApi({ ...old.database, env: { DATABASE_URL: old.database.url! } }, app)).stop();
    api = await startApi(old.database, app);
    admin = await api.signIn("admin");
  });
  afterAll(async () => {
    project?.remove();
    await api?.stop();
    await old?.database.drop();
  });

  test("nothing is left out, and start-up finds no column that does not fit", () => {
    expect(adoption.findings.filter(({ kind }) => kind === "unmapped")).toEqual([]);
    expect(api.logged.filter((line) => /but the column is|not numbered/.test(line))).toEqual([]);
  });

  test("both APIs read each value exactly", async () => {
    expect((await admin.get("/api/exhibits/1")).body).toEqual({ id: 1, ...stored });
    expect(await admin.graphql(`{ exhibit(id: 1) { ${names} } }`)).toEqual({ data: { exhibit: stored } });
  });

  test("a record that is sent back as it was read changes nothing", async () => {
    const before = await rowOf(1);
    expect((await admin.send("PUT", "/api/exhibits/1", stored)).body).toEqual({ id: 1, ...stored });
    for (const name of Object.keys(others)) await admin.patch("/api/exhibits/1", { [name]: stored[name] });
    expect(await rowOf(1)).toEqual(before);
    expect((await admin.get("/api/exhibits/1/history")).body.data).toEqual([]);
  });

  test("each is written, logged, and taken back", async () => {
    const before = await rowOf(2);
    expect((await admin.patch("/api/exhibits/2", others)).body).toEqual({ id: 2, ...stored, ...others });
    const [change] = (await admin.get("/api/exhibits/2/history")).body.data;
    const changes = Object.entries(others).map(([name, to]) => [name, { from: stored[name], to }]);
    expect(change.changes).toEqual(Object.fromEntries(changes));
    const reverted = await admin.post("/api/exhibits/2/revert", { change: change.id, before: true });
    expect(reverted.body).toEqual({ id: 2, ...stored });
    expect(await rowOf(2)).toEqual(before);
  });

  test("rows that share a statement each get their own values", async () => {
    const original = Object.fromEntries(Object.keys(others).map((name) => [name, stored[name]]));
    const swap = async (...data: object[]) => {
      const operations = data.map((one, at) => ({ op: "update", resource: "exhibits", id: 2 + at, data: one }));
      expect((await admin.post("/api/batch", { operations })).body).not.toHaveProperty("code");
      const { body } = await admin.get("/api/exhibits?filter[id][in]=2&filter[id][in]=3");
      expect(body.data).toMatchObject(data);
    };
    await swap(others, original);
    await swap(original, others);
    await swap(original, original);
  });

  test("a restore brings every column back, also those that are read-only", async () => {
    const before = await rowOf(4);
    expect((await admin.delete("/api/exhibits/4")).status).toBe(204);
    expect((await admin.post("/api/exhibits/4/restore")).body).toEqual({ id: 4, ...stored });
    expect(await rowOf(4)).toEqual(before);
  });

  test("a restore leaves a generated column to the database", async () => {
    const { body } = await admin.post("/api/boxes", { side: 3 });
    await admin.delete(`/api/boxes/${body.id}`);
    expect((await admin.post(`/api/boxes/${body.id}/restore`)).body).toEqual({ ...body, area: 9 });
  });

  test.each(["csv", "tsv", "xlsx", "json"])("an export in %s imports back unchanged", async (format) => {
    const before = await rowOf(1);
    const file = await admin.get(`/api/exhibits/export?format=${format}&filter[id]=1`);
    await admin.patch("/api/exhibits/1", others);
    const { body } = await admin.post("/api/exhibits/import", file.bytes, {
      "content-type": file.headers["content-type"],
    });
    expect(body).toMatchObject({ created: 0, updated: 1 });
    expect(await rowOf(1)).toEqual(before);
  });

  test("lists filter, page and group by each field that says they can", async () => {
    const query = `mutation ($data: ExhibitCreate!) { createExhibit(data: $data) { id ${Object.keys(others).join(" ")} } }`;
    const created = await admin.graphql(query, { data: others });
    expect(created).toEqual({ data: { createExhibit: { id: "5", ...others } } });
    const { resources } = (await admin.get("/api/meta")).body;
    const { fields } = resources.find(({ path }: any) => path === "exhibits");
    for (const { name, operators, sortable } of fields.filter((field: any) => field.name !== "id")) {
      const value: any = stored[name];
      const by = (condition: object) => idsOf(`filter=${encodeURIComponent(JSON.stringify({ [name]: condition }))}`);
      const conditions = [{ eq: value }, { in: [value] }, { has: value[0] }, { contains: value }].filter((one) =>
        Object.entries(one).every(([operator, operand]) => operators.includes(operator) && operand !== undefined),
      );
      for (const condition of conditions)
        expect([name, await by(condition)]).toEqual([name, expect.arrayContaining([1, 2, 3, 4])]);
      if (!sortable) continue;
      const first = (await admin.get(`/api/exhibits?fields=id&sort=-${name}&limit=2`)).body;
      const paged = [...first.data.map(({ id }: any) => id), ...(await idsOf(`sort=-${name}&after=${first.next}`))];
      expect([name, paged.toSorted((a, b) => a - b)]).toEqual([name, [1, 2, 3, 4, 5]]);
      const groups = (await admin.get(`/api/exhibits/groups?by=${name}&filter[id][lt]=5`)).body;
      expect(groups).toMatchObject({ data: [{ key: { [name]: value }, count: 4 }] });
    }
    expect(await idsOf("filter[sizes][has]=M")).toEqual(isMysql ? [] : [1, 2, 3, 4]);
    expect(await idsOf("filter[opens][gt]=23:59")).toEqual([5]);
    const has = await admin.graphql(`{ exhibits(filter: { sizes: { has: S } }) { totalCount } }`);
    expect(has.data.exhibits.totalCount).toBe(isMysql ? 4 : 1);
  });

  test("sums and averages are exact", async () => {
    const [query, expected] = isMysql
      ? ["sum=wide&avg=wide&min=span", { sum: { wide: "79.60" }, avg: { wide: "19.9" }, min: { span: "-838:59:58.5" } }]
      : [
          "sum=free,cash,days&avg=free,priced",
          { sum: { free: "6.00", cash: "-368934881474191032.32", days: "P4D" }, avg: { free: "1.5", priced: "1.50" } },
        ];
    expect((await admin.get(`/api/exhibits/groups?filter[id][lt]=5&${query}`)).body).toMatchObject({
      data: [expected],
    });
  });

  test("a value that its column would change or refuse is refused by name", async () => {
    const bad = {
      opens: "24:00:01",
      closes: "09:00:00.5",
      bytes: "not base64",
      flags: "101",
      state: "OLD",
      sizes: ["S", "XL"],
      ...(isMysql
        ? { fixed: "AQ==", span: "839:00:00" }
        : { hundreds: "150", tiny: "0.01", cash: "1.005", span: "1 day", numbers: [[1]] }),
    };
    const { status, body } = await admin.patch("/api/exhibits/1", bad);
    expect([status, Object.keys(body.errors).toSorted()]).toEqual([422, Object.keys(bad).toSorted()]);
    expect(body.errors.sizes).toMatch(/^Element 2: Must be one of: S, M/);
  });

  test("bytes that outgrow a row of the Data API are written, read and restored", async () => {
    const bytes = Buffer.alloc(isMysql ? 65_535 : 300_000, "\u0000\u00fe\u0007").toString("base64");
    const { id } = (await admin.post("/api/exhibits?fields=id", { bytes })).body;
    await admin.delete(`/api/exhibits/${id}`);
    await admin.post(`/api/exhibits/${id}/restore?fields=id`);
    expect((await admin.get(`/api/exhibits/${id}`)).body.bytes === bytes).toBe(true);
    const listed = await api.statementsOf(() => admin.get("/api/exhibits?fields=id,version"));
    expect(listed.join()).not.toMatch(/base64\(t0.`bytes`|encode\(t0."bytes"/);
  });

  test("the last row of a table counts as much as the first", async () => {
    const [last] = (await admin.get("/api/lates?sort=-id&limit=1")).body.data;
    expect(last).toMatchObject({ name: "", body: "x".repeat(3000), state: 2 });
    expect((await admin.post("/api/lates", last)).body).toMatchObject({ ...last, id: expect.any(Number) });
  });

  test("a UUID key, binary on MySQL, is text in relations, links, cursors and history", async () => {
    const label = (await admin.post("/api/labels", { name: "vip" })).body;
    const made = (await admin.post("/api/accounts", { name: "Bo", labelIds: [label.id], payments: [{}] })).body;
    expect(made.id).toMatch(/^[\da-f]{8}-[\da-f-]{27}$/);
    const first = (await admin.get("/api/accounts?limit=1")).body;
    const second = (await admin.get(`/api/accounts?after=${first.next}`)).body;
    expect([first.data[0].id, second.data[0].id]).toEqual([UUID, made.id as string].toSorted());
    expect((await admin.get(`/api/accounts/${UUID.toUpperCase()}`)).body.name).toBe("Ada");

    expect((await admin.delete(`/api/accounts/${made.id}`)).status).toBe(204);
    expect((await admin.get("/api/-/deleted/accounts")).body.data).toMatchObject([{ recordId: made.id }]);
    expect((await admin.post(`/api/accounts/${made.id}/restore`)).body).toEqual(made);
    const { data } = await admin.graphql(
      `{ payments(filter: { accountId: { eq: "${made.id}" } }) { nodes { accountId account { labels { id } } } } }`,
    );
    expect(data.payments.nodes).toEqual([{ accountId: made.id, account: { labels: [{ id: label.id }] } }]);
  });

  test("a required column of a type with no field of its own is written as text", async () => {
    const place = isMysql ? "POINT(1 2)" : "(1,2)";
    expect((await admin.post("/api/sites", { place })).body).toMatchObject({ place });
    for (const bad of ["here", "POINT(1)"]) expect((await admin.post("/api/sites", { place: bad })).status).toBe(422);
  });

  test("a create may leave out what a trigger fills", async () => {
    const guessed = adoption.findings.filter(({ reason }) => reason.includes("trigger")).map(({ subject }) => subject);
    expect(guessed).toEqual(expect.arrayContaining(["ticket.slug"]));
    expect(guessed).not.toContain("ticket.rank");
    expect((await admin.post("/api/tickets", { title: "Hi", rank: 1 })).body).toMatchObject({ slug: "hi" });
    const operations = [{ title: "A", slug: "own" }, { title: "B" }].map((data) => ({
      op: "create",
      resource: "tickets",
      data: { ...data, rank: 1 },
    }));
    expect((await admin.post("/api/batch", { operations })).body).not.toHaveProperty("code");
    expect((await admin.get("/api/tickets?fields=slug")).body.data).toMatchObject([
      { slug: "hi" },
      { slug: "own" },
      { slug: "b" },
    ]);
    expect((await admin.post("/api/tickets", { title: "Hi", rank: 0 })).body).toMatchObject({
      status: 422,
      errors: { slug: "Required." },
    });
  });

  test("a key that a trigger fills comes back with the new record", async () => {
    const operations = ["a", "a", "b"].map((name) => ({ op: "create", resource: "vouchers", data: { name } }));
    expect((await admin.post("/api/batch", { operations })).body).not.toHaveProperty("code");
    const { body, headers } = await admin.post("/api/vouchers", { name: "a" });
    expect((await admin.get(headers.location!)).body).toEqual({ id: expect.stringMatching(/^V-/), name: "a" });
    expect((await admin.get("/api/vouchers?count=true")).body.total).toBe(4);
    // The trigger would give it another id, and what pointed to it would be lost.
    await admin.delete(`/api/vouchers/${body.id}`);
    expect((await admin.post(`/api/vouchers/${body.id}/restore`)).body.detail).toMatch(/cannot keep its id/);
    expect((await admin.get("/api/vouchers?count=true")).body.total).toBe(3);

    for (const line of [1, 2]) {
      const entry = await admin.post("/api/entries", { accountId: UUID, name: "same" });
      expect((await admin.get(entry.headers.location!)).body).toMatchObject({ accountId: UUID, line });
    }
  });
});
