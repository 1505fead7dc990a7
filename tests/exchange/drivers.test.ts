import { beforeAll, beforeEach, describe, expect, test } from "@jest/globals";
import fc from "fast-check";
import { FORMATS } from "../../engine/exchange/formats.js";
import { type Client, useApi } from "../support/api.js";
import { describeOn, TARGETS } from "../support/databases.js";
import { app, committed } from "./app.js";
import { LABELS, SHELF, specimens } from "./arbitrary-specimens.js";
import { placesIn, send } from "./support.js";

const ITEMS = "name,model,price,qty";

describeOn(TARGETS, "import and export", (target) => {
  const api = useApi(target, app);
  let teller: Client;
  beforeAll(async () => void (teller = await api.addUser("tess", "TELLER")));
  beforeEach(async () => {
    await api.run("update worker set boss_id = null");
    for (const table of ["item", "person", "worker", "memo"]) await api.run(`delete from ${table}`);
  });

  const list = async (path: string, client: Client = api.admin) => (await client.get(`/api/${path}`)).body.data;
  const exported = async (path: string, client: Client = api.admin) => (await client.get(`/api/${path}`)).text;
  const imported = async (path: string, file: string | Buffer, client: Client = api.admin) =>
    (await send(client, path, file)).body;

  describe("import", () => {
    test("creates and updates by id, keeps a new id, and later creates go past it", async () => {
      const { id } = (await api.admin.post("/api/persons", { name: "Ada", surname: "Old" })).body;
      const file = `id,name,surname\n,Bo,Drawn\n${id},Ada,New\n${id + 1},Cy,Next\n9000,Di,Far\n`;
      expect(await imported("persons", file)).toEqual({ created: 3, updated: 1 });
      expect(await list("persons?sort=id")).toMatchObject([
        { id, surname: "New" },
        { id: id + 1, surname: "Next" },
        { id: 9000, surname: "Far" },
        { surname: "Drawn" },
      ]);
      await imported("persons", "id,name,surname\n12000,Ed,Last\n");
      expect((await api.admin.post("/api/persons", { name: "F", surname: "G" })).body.id).toBeGreaterThan(12_000);
      expect(await imported("persons", "id,name,surname\n2147483647,A,B\n")).toMatchObject({ status: 422 });
    });

    test("updates by a unique key: a missing column is left alone, and an empty cell clears", async () => {
      await imported("workers", "email,salary\na@x.org,1\nb@x.org,2\n");
      expect((await imported("workers", "email\na@x.org\n")).detail).toMatch(/Line 2.* option key to email/);
      expect(await imported("workers?key=email", "email\na@x.org\nc@x.org\n")).toEqual({ created: 1, updated: 1 });
      await imported("workers?key=email", "email,salary\nb@x.org,\n");
      expect((await list("workers?sort=email")).map(({ salary }) => salary)).toEqual(["1.00", null, null]);
      expect((await imported("workers?key=salary", "salary\n1\n")).detail).toMatch(/no unique key.*id; email/);
    });

    test("takes relations by id or by a unique field, also to a later row of the file", async () => {
      await imported("workers", "email,boss\na@x.org,c@x.org\nb@x.org,a@x.org\nc@x.org,\n");
      const [a, b, c] = await list("workers?sort=email");
      expect([a.bossId, b.bossId, c.bossId]).toEqual([c.id, a.id, null]);
      await imported("workers", `email,Boss\nd@x.org,${b.id}\n`);
      expect((await list("workers?sort=email"))[3].bossId).toBe(b.id);
      expect(placesIn(await send(api.admin, "workers", "email,boss.email\ne@x.org,no@x.org\n"))).toEqual([
        "2 boss.email no@x.org",
      ]);
    });

    test("hashes passwords, takes roles by name, and shows no password in a refusal", async () => {
      await imported("users", "username,password,roles\numa,uma's password,USER; TELLER\n");
      expect((await api.signIn("uma", "uma's password")).user.roles).toEqual(
        expect.arrayContaining(["TELLER", "USER"]),
      );
      const refused = await send(api.admin, "users", "username,password\nUMA,long enough\nvic,s3cr3t\n");
      expect(placesIn(refused)).toEqual(["2 username UMA", "3 password"]);
      expect(refused.text + (await exported("users/export"))).not.toMatch(/s3cr3t|long enough|password\r|\$argon|\$2/);
      expect((await send(api.admin, "users?key=username", "username,enabled\nadmin,no\n")).status).toBe(409);
    });

    test("is all or nothing, with each error by line, column and value, and a dry run says the same", async () => {
      const good = "Lamp,L,1,1,\n".repeat(600);
      const file = `name,model,price,Quantity,owner\n${good}Desk,D,cheap,1000,\n,M,1,1,77\n`;
      const [real, dry] = [await send(teller, "items", file), await send(teller, "items?dryRun=true", file)];
      expect(real.status).toBe(422);
      expect(placesIn(real).toSorted()).toEqual(["602 Quantity 1000", "602 price cheap", "603 name", "603 owner 77"]);
      expect(dry.body).toEqual(real.body);
      // This one is found only once the first rows have been written.
      expect(placesIn(await send(teller, "items", `${ITEMS},owner\n${good}Desk,D,1,1000,\n`))).toEqual([
        "602 qty 1000",
      ]);
      expect(await imported("items?dryRun=true", `${ITEMS},owner\n${good}`)).toEqual({ created: 600, updated: 0 });
      expect(await list("items")).toEqual([]);
    });

    test("names the line that the database itself refuses", async () => {
      await api.run("alter table person add constraint no_bob check (name <> 'Bob')");
      const refused = await send(api.admin, "persons", "name,surname\nAl,A\nBob,B\nCy,C\n");
      await api.run("alter table person drop constraint no_bob");
      expect([placesIn(refused), await list("persons")]).toEqual([["3 name Bob"], []]);
    });

    test("refuses a key that the file holds twice", async () => {
      const refused = await send(api.admin, "workers", "email\na@x.org\nb@x.org\na@x.org\n");
      expect(refused).toMatchObject({
        status: 409,
        body: { problems: [{ line: 4, message: "Line 2 has the same email." }] },
      });
    });

    test("keeps to role, field and row rules", async () => {
      expect((await send(api.guest, "items", `${ITEMS}\na,b,1,1`)).status).toBe(401);
      expect((await send(teller, "books", "name,price\na,1")).status).toBe(403);
      expect((await imported("workers", "email,salary\na@x.org,9", teller)).detail).toMatch(/"salary": Is no field/);
      const { id } = (await api.admin.post("/api/memos", { writer: "admin", text: "mine" })).body;
      expect(placesIn(await send(teller, "memos", `id,writer,text\n${id},tess,taken`))).toEqual([`2 id ${id}`]);
      const forged = await send(teller, "memos", "writer,text\ntess,own\nadmin,forged");
      expect([forged.status, placesIn(forged)]).toEqual([403, ["3"]]);
      expect(await api.run("select text as c0 from memo")).toEqual([["mine"]]);
    });

    test("runs hooks, and those after the commit only when there is one", async () => {
      committed.length = 0;
      const refused = await imported("memos", "writer,text\ntess,kind\ntess,rude", teller);
      expect(refused.problems).toMatchObject([{ line: 3, message: "Be polite." }]);
      await imported("memos?dryRun=true", "writer,text\ntess,tried", teller);
      await imported("memos", "writer,text\ntess,hello", teller);
      expect([committed, await list("memos", teller)]).toMatchObject([["hello"], [{ letters: 5 }]]);
    });

    test("leaves the history that single writes would", async () => {
      const data = { name: "Lamp", model: "L", price: "1.50", qty: 2 };
      await teller.post("/api/items", data);
      await imported("items", `${ITEMS}\nLamp,L,1.5,2\nLamp,L,1.5,2\n`, teller);
      const ids = (await list("items?sort=id")).map(({ id }) => id);
      await teller.patch(`/api/items/${ids[0]}`, { qty: 3 });
      await imported("items", `id,qty\n${ids[1]},3\n${ids[2]},3\n`, teller);
      const [single, ...others] = await Promise.all(
        ids.map(async (id) =>
          JSON.stringify(await list(`items/${id}/history`), (key, value) =>
            /^(id|recordId|at|datemod)$/.test(key) ? undefined : value,
          ),
        ),
      );
      expect(single).toMatch(/update.*tess.*create.*1\.50/);
      expect(others).toEqual([single, single]);
    });

    test("with an Idempotency-Key happens once", async () => {
      const once = (text: string) => teller.post("/api/persons/import", text, { "idempotency-key": "k" });
      await once("name,surname\nA,B");
      expect(await once("name,surname\nA,B")).toMatchObject({
        body: { created: 1 },
        headers: { "idempotent-replayed": "true" },
      });
      expect([(await once("name,surname\nC,D")).status, (await list("persons")).length]).toEqual([422, 1]);
    });

    test("of an export with versions does not overwrite a later change", async () => {
      const { id } = (await api.admin.post("/api/wishes", { text: "old" })).body;
      const file = await exported("wishes/export");
      expect(await imported("wishes", file.replace("old", "new"))).toEqual({ created: 0, updated: 1 });
      expect(await imported("wishes", file)).toMatchObject({ code: "STALE", problems: [{ line: 2 }] });
      expect(await list("wishes")).toEqual([{ id, text: "new" }]);
    });
  });

  describe("export", () => {
    test("gives all of 5,000 matching rows, in the order asked for", async () => {
      const rows = Array.from({ length: 5_100 }, (_, n) => ({ name: `N${n}`, qty: n < 100 ? 0 : 1 + (n % 7), n }));
      const values = rows.map(({ name, qty, n }) => `(${n + 1},'${name}','M',1,${qty},now())`);
      for (let start = 0; start < values.length; start += 1_700)
        await api.run(`insert into item (id,${ITEMS},datemod) values ${values.slice(start, start + 1_700).join()}`);
      const namesIn = async (query: string) =>
        (await exported(`items/export?fields=name&filter[qty][gt]=0&${query}`)).split("\r\n").slice(1, -1);
      const matching = rows.slice(100);
      expect(await namesIn("sort=id")).toEqual(matching.map(({ name }) => name));
      expect(await namesIn("sort=qty")).toEqual(matching.toSorted((a, b) => a.qty - b.qty).map(({ name }) => name));
      expect(await namesIn("q=N5099")).toEqual(["N5099"]);
    });

    test("holds only the rows and columns that the caller may read", async () => {
      await imported("workers", "id,email,salary\n1,a@x.org,9");
      await imported("memos", "writer,text\nadmin,hidden");
      await imported("memos", "writer,text\ntess,shown", teller);
      expect(await exported("workers/export", teller)).toBe("\uFEFFid,email,bossId\r\n1,a@x.org,\r\n");
      expect(await exported("memos/export?format=jsonl&fields=text", teller)).toBe('{"text":"shown"}\n');
      for (const path of ["workers/export?fields=salary", "workers/export?sort=salary", "users/export"])
        expect((await teller.get(`/api/${path}`)).status).toBe(403);
      expect((await api.admin.get("/api/users/export?fields=password")).status).toBeGreaterThanOrEqual(400);
    });

    test("opens in a spreadsheet with its accents, and with no formula", async () => {
      for (const name of ["Zoë; B", "=1+1", "+1", "-a", "@b", "'=c"])
        await api.admin.post("/api/persons", { name, surname: "S" });
      const { text, headers } = await api.admin.get("/api/persons/export?fields=name&sort=id");
      expect(text).toBe(`\uFEFFname\r\n"Zoë; B"\r\n'=1+1\r\n'+1\r\n'-a\r\n'@b\r\n''=c\r\n`);
      expect(headers).toMatchObject({
        "content-type": "text/csv; charset=utf-8",
        "content-disposition": 'attachment; filename="persons.csv"',
      });
    });
  });

  test("export then import gives back the same data, for every field type and format", async () => {
    await api.admin.post("/api/shelves", { name: "Top" });
    const [{ id: shelfId }] = await list("shelves");
    for (const id of LABELS) await api.admin.post("/api/labels", { id, name: id });
    const stored = async () =>
      (await list("specimens?sort=id&limit=100")).map((record) => ({ ...record, createdAt: null, updatedAt: null }));
    const clear = async () => {
      const operations = (await stored()).map(({ id }) => ({ op: "delete", resource: "specimens", id }));
      if (operations.length > 0) await api.admin.post("/api/batch", { operations });
    };
    const comesBack = async (records: any[]) => {
      await clear();
      const operations = records.map((record) => ({
        op: "create",
        resource: "specimens",
        data: { ...record, shelfId: record.shelfId === SHELF ? shelfId : null },
      }));
      expect((await api.admin.post("/api/batch", { operations })).body.detail).toBeUndefined();
      const before = await stored();
      for (const format of FORMATS) {
        const { bytes } = await api.admin.get(`/api/specimens/export?format=${format}`);
        await clear();
        expect([format, await imported("specimens", bytes)]).toEqual([format, { created: records.length, updated: 0 }]);
        expect([format, await stored()]).toEqual([format, before]);
      }
    };
    const numRuns = Number(process.env.TEST_ROUND_TRIPS ?? (target.driver === "data-api" ? 2 : 4));
    await fc.assert(fc.asyncProperty(specimens, comesBack), {
      seed: TARGETS.indexOf(target),
      numRuns,
      endOnFailure: true,
    });
  }, 600_000);
});
