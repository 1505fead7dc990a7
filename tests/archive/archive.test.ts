import { describe, expect, test } from "@jest/globals";
import { PASSWORD } from "../support/api.js";
import { describeOn, TARGETS } from "../support/databases.js";
import { TRANSPORTS } from "../support/transports.js";
import { meet } from "../writes/support/meet.js";
import { Customer, Invoice, Note, useOffice } from "./app.js";

const INVOICES = { type: "Invoice", plural: "invoices" };
const CUSTOMERS = { type: "Customer", plural: "customers" };
const TAGS = { type: "Tag", plural: "tags" };
const ids = ({ body }: any) => body.data.map(({ id }: any) => id);

describeOn(TARGETS, "an archive", (target) => {
  const office = useOffice(target);
  const { api, add, archive, addArchived } = office;

  describe("reading", () => {
    test("lists, counts, search, groups and exports leave archived records out, until they are asked for", async () => {
      const [active, gone] = [
        await add("customers", { name: "Lister A" }),
        await add("customers", { name: "Lister B" }),
      ];
      await archive("customers", gone);
      for (const [query, argument, option, wanted] of [
        ["", "", undefined, [active]],
        ["&archived=false", ", archived: ACTIVE", false, [active]],
        ["&archived=true", ", archived: ARCHIVED", true, [gone]],
        ["&archived=all", ", archived: ALL", "all", [active, gone]],
      ] as const) {
        const list = await office.clerk.get(`/api/customers?q=lister&count=true${query}`);
        expect([ids(list), list.body.total]).toEqual([wanted, wanted.length]);
        expect((await office.clerk.get(`/api/customers/groups?q=lister${query}`)).body.data[0].count).toBe(
          wanted.length,
        );
        const file = await office.clerk.get(`/api/customers/export?format=json&fields=id&q=lister${query}`);
        expect(file.body).toEqual(wanted.map((id) => ({ id })));
        const { data } = await office.clerk
          .graphql(`{ customers(q: "lister"${argument}) { totalCount nodes { id _archived } }
          customerGroups(q: "lister"${argument}) { count } }`);
        expect(data).toEqual({
          customers: {
            totalCount: wanted.length,
            nodes: wanted.map((id) => ({ id: String(id), _archived: id === gone })),
          },
          customerGroups: [{ count: wanted.length }],
        });
        const filter = { name: { startsWith: "Lister" } };
        expect((await api.records.list(Customer, { filter, archived: option })).data.map(({ id }) => id)).toEqual(
          wanted,
        );
        expect(await api.records.count(Customer, filter, { archived: option })).toBe(wanted.length);
      }
      expect((await office.clerk.get(`/api/customers/${gone}?fields=name`)).body).toEqual({
        id: gone,
        name: "Lister B",
        _archived: true,
      });
      expect((await office.clerk.get(`/api/customers/${active}`)).body).not.toHaveProperty("_archived");
    });

    test("the read rule holds for archived records, and the parameter for resources with an archive", async () => {
      await addArchived("customers", { name: "Hidden", isSecret: true });
      expect(ids(await office.clerk.get("/api/customers?q=hidden&archived=all"))).toEqual([]);
      expect(ids(await office.manager.get("/api/customers?q=hidden&archived=all"))).toHaveLength(1);
      expect((await api.admin.get("/api/customers?archived=maybe")).body.detail).toContain("true, false or all");
      for (const path of ["notes", "notes/groups", "notes/export"])
        expect((await api.admin.get(`/api/${path}?archived=all`)).body.detail).toContain(
          '"archived" is not a parameter',
        );
      expect((await api.admin.graphql("{ notes(archived: ALL) { totalCount } }")).errors[0].message).toContain(
        "Unknown argument",
      );
      await expect(api.records.list(Note, { archived: "all" })).rejects.toThrow("Note has no archive");
    });

    test("old relations show archived targets, marked, and has-many lists leave them out", async () => {
      const [customerId, tag] = [await add("customers", { name: "Related" }), await add("tags", { name: "old" })];
      const open = await add("invoices", { customerId, tagIds: [tag] });
      const closed = await addArchived("invoices", { customerId, amount: 7 });
      await archive("customers", customerId);
      await archive("tags", tag);

      const { body } = await office.clerk.get(`/api/invoices/${open}?include=customer,tags`);
      expect(body).toMatchObject({
        customer: { name: "Related", _archived: true },
        tagIds: [tag],
        tags: [{ _archived: true }],
      });
      const visitor = await api.addUser("visitor", "VISITOR");
      const preview = await visitor.get(`/api/invoices/${open}?include=customer`);
      expect(preview.body.customer).toEqual({ id: customerId, name: "Related", _archived: true });

      const children = async (query: string) => (await office.clerk.get(`/api/customers/${customerId}?${query}`)).body;
      expect(await children("fields=invoicesCount,invoices.id")).toMatchObject({
        invoicesCount: 1,
        invoices: [{ id: open }],
      });
      expect((await children("include[invoices][archived]=true")).invoices).toMatchObject([
        { id: closed, _archived: true },
      ]);
      const { data } = await office.clerk.graphql(`{ customer(id: ${customerId}) {
        invoicesCount all: invoicesCount(archived: ALL) invoices { tagsCount tags(archived: ACTIVE) { id } } } }`);
      expect(data.customer).toEqual({ invoicesCount: 1, all: 2, invoices: [{ tagsCount: 1, tags: [] }] });
    });

    test("a filter finds what its relation shows, and one on the archive's field chooses for itself", async () => {
      const customerId = await add("customers", { name: "Filtered" });
      const closed = await addArchived("invoices", { customerId, amount: 4321 });
      const find = async (path: string, filter: object, more = "") =>
        ids(await office.manager.get(`/api/${path}?filter=${JSON.stringify(filter)}${more}`));
      const amount = { eq: 4321 };
      expect(await find("customers", { invoices: { amount } })).toEqual([]);
      expect(await find("customers", { invoices: { amount, status: { eq: "closed" } } })).toEqual([customerId]);
      expect(await find("invoices", { and: [{ amount }, { not: { status: { eq: "draft" } } }] })).toEqual([closed]);
      expect(await find("invoices", { amount, status: { eq: "closed" } }, "&archived=false")).toEqual([]);
      const open = await add("invoices", { customerId });
      await archive("customers", customerId);
      expect(await find("invoices", { customer: { name: { eq: "Filtered" } } })).toEqual([open]);
    });

    test("a row rule still sees an archived record through a relation", async () => {
      const customerId = await add("customers", { name: "Ruled" });
      const note = await add("notes", { customerId });
      expect((await office.clerk.get(`/api/notes/${note}`)).status).toBe(404);
      await addArchived("invoices", { customerId, amount: 1000 });
      expect((await office.clerk.get(`/api/notes/${note}`)).status).toBe(200);
    });
  });

  describe("archiving", () => {
    test("each kind of column gets its two values, and a create the active one", async () => {
      const today = expect.stringMatching(/^\d{4}-\d\d-\d\d$/);
      for (const [path, data, field, active, archived] of [
        ["customers", { name: "Kinds" }, "archivedAt", null, expect.stringMatching(/Z$/)],
        ["tags", { name: "Kinds" }, "active", true, false],
        ["invoices", {}, "status", "draft", "closed"],
        ["desks", { id: "kinds" }, "endedOn", null, today],
      ] as const) {
        const { body } = await api.admin.post(`/api/${path}`, data);
        const at = `/api/${path}/${body.id}`;
        expect(body[field]).toBe(active);
        expect((await api.admin.post(`${at}/unarchive`)).status).toBe(409);
        expect((await api.admin.post(`${at}/archive`)).body).toMatchObject({ [field]: archived, _archived: true });
        expect((await api.admin.post(`${at}/archive`)).body).toMatchObject({
          status: 409,
          detail: expect.stringContaining("archived already"),
        });
        expect((await api.admin.post(`${at}/unarchive`)).body).toEqual(body);
      }
    });

    test("another application may write the column, and null is active", async () => {
      const id = await add("tags", { name: "Foreign" });
      const listed = async () => ids(await api.admin.get("/api/tags?filter[name]=Foreign"));
      await api.run(`update tag set active = null where id = ${id}`);
      expect(await listed()).toEqual([id]);
      await api.run(`update tag set active = false where id = ${id}`);
      expect(await listed()).toEqual([]);
    });

    test("it is under its own rule, or else the delete rule, or else the update rule", async () => {
      const [customer, small, large] = [
        await add("customers", { name: "Rule" }),
        await add("invoices"),
        await add("invoices", { amount: 100 }),
      ];
      const desk = await add("desks", { id: "rule" });
      const statuses: number[] = [];
      for (const at of [`customers/${customer}`, `invoices/${small}`, `invoices/${large}`, `desks/${desk}`])
        statuses.push((await office.clerk.post(`/api/${at}/archive`)).status);
      expect(statuses).toEqual([403, 200, 403, 200]);
      const { data } = await office.manager.graphql(`mutation { archiveCustomer(id: ${customer}) { _archived } }`);
      expect(data).toEqual({ archiveCustomer: { _archived: true } });
      expect((await office.clerk.post(`/api/customers/${customer}/unarchive`)).status).toBe(403);
      const history = await office.manager.get(`/api/customers/${customer}/history`);
      expect(history.body.data[0]).toMatchObject({ action: "update", actionName: "archive" });
    });

    test.each(TRANSPORTS)("$api: writing the column takes the same right", async ({ via }) => {
      const [tags, invoices] = [via(office.clerk, TAGS), via(office.clerk, INVOICES)];
      const [tag, small, large] = [
        await add("tags", { name: "Patch" }),
        await add("invoices"),
        await add("invoices", { amount: 100 }),
      ];
      expect((await tags.update(tag, { active: false })).message).toContain("archive this tag");
      expect((await tags.create({ name: "Born", active: false })).code).toBe("FORBIDDEN");
      expect((await tags.update(tag, { name: "Renamed", active: true })).code).toBeUndefined();
      expect((await via(office.manager, TAGS).update(tag, { active: false }, ["_archived"])).data._archived).toBe(true);
      expect((await tags.update(tag, { active: true })).message).toContain("unarchive this tag");
      expect((await tags.update(tag, { name: "Still archived", active: false })).code).toBeUndefined();
      expect((await invoices.update(large, { status: "sent" })).code).toBeUndefined();
      expect((await invoices.update(large, { status: "closed", amount: 1 })).code).toBe("FORBIDDEN");
      expect((await invoices.update(small, { status: "closed" })).code).toBeUndefined();
    });
  });

  describe("links", () => {
    test.each(TRANSPORTS)("$api: an archived record takes no new one", async ({ via }) => {
      const [invoices, tags] = [via(office.clerk, INVOICES), via(office.clerk, TAGS)];
      const [customerId, tag] = [
        await addArchived("customers", { name: "Closed" }),
        await addArchived("tags", { name: "Closed" }),
      ];
      const [open, closed, fresh] = [
        await add("invoices"),
        await addArchived("invoices"),
        await add("tags", { name: "Fresh" }),
      ];
      const refusals = [
        [await invoices.create({ customerId }), "customerId"],
        [await invoices.update(open, { customerId }), "customerId"],
        [await invoices.create({ tagIds: [fresh, tag] }), "tagIds"],
        [await invoices.update(closed, { tagIds: [fresh] }), "tagIds"],
        [await tags.update(tag, { invoiceIds: [open] }), "invoiceIds"],
        [await tags.update(fresh, { invoiceIds: [closed] }), "invoiceIds"],
        [await via(office.clerk, CUSTOMERS).update(customerId, { invoices: [{ amount: 1 }] }), "invoices.0.customerId"],
      ] as const;
      for (const [{ code, errors }, name] of refusals)
        expect({ code, errors }).toEqual({
          code: "VALIDATION_FAILED",
          errors: { [name]: expect.stringContaining("is archived") },
        });
    });

    test("the system is refused too, unless the relation allows it; a hidden record is just not there", async () => {
      const customerId = await addArchived("customers", { name: "System", isSecret: true });
      await expect(api.records.create(Invoice, { customerId })).rejects.toThrow("is archived");
      expect((await api.records.create(Note, { customerId })).customerId).toBe(customerId);
      expect((await office.clerk.post("/api/invoices", { customerId })).body.errors.customerId).toContain(
        "There is no",
      );
    });

    test("a record that has such links can be sent back whole, and can drop them", async () => {
      const [customerId, old, fresh] = [
        await add("customers", { name: "Whole" }),
        await add("tags", { name: "a" }),
        await add("tags", { name: "b" }),
      ];
      const id = await add("invoices", { customerId, tagIds: [old] });
      await archive("customers", customerId);
      await archive("tags", old);
      await archive("invoices", id);
      const at = `/api/invoices/${id}`;
      const { body } = await office.clerk.get(`${at}?include=customer,tags`);
      expect((await office.clerk.send("PUT", at, { ...body, amount: 2 })).body).toMatchObject({
        amount: 2,
        tagIds: [old],
      });
      expect((await office.clerk.patch(at, { customerId, amount: 3 })).status).toBe(200);
      expect((await office.clerk.patch(at, { status: "sent", tagIds: [old, fresh] })).body.tagIds).toEqual([
        old,
        fresh,
      ]);
      expect((await office.clerk.patch(at, { customerId: null, tagIds: [] })).body).toMatchObject({
        customerId: null,
        tagIds: [],
      });
    });

    if (target.name !== "embedded")
      test("a link that races the archiving waits for it, and is refused", async () => {
        const [first, second] = [await add("customers", { name: "Race" }), await add("customers", { name: "Race" })];
        const archivedAt = new Date();
        const alone = await meet(
          api,
          (records) => records.update<any>(Customer, first, { archivedAt }),
          () => api.admin.post("/api/invoices", { customerId: first }),
        );
        const inBatch = await meet(
          api,
          (records) => records.update<any>(Customer, second, { archivedAt }),
          () =>
            api.admin.post("/api/batch", {
              operations: [0, 1].map(() => ({ op: "create", resource: "invoices", data: { customerId: second } })),
            }),
        );
        for (const { text, overtook } of [alone, inBatch])
          expect([text, overtook]).toEqual([expect.stringContaining("is archived"), false]);
      });

    test("a restore keeps its old links, but going back makes no new one and leaves the archive alone", async () => {
      const [customerId, tag] = [await add("customers", { name: "Past" }), await add("tags", { name: "past" })];
      const [deleted, moved] = [
        await add("invoices", { customerId, tagIds: [tag] }),
        await add("invoices", { customerId }),
      ];
      await api.admin.delete(`/api/invoices/${deleted}`);
      await api.admin.patch(`/api/invoices/${moved}`, { customerId: null, amount: 5 });
      for (const [path, id] of [
        ["customers", customerId],
        ["tags", tag],
        ["invoices", moved],
      ])
        await archive(path, id);
      expect((await office.manager.post(`/api/invoices/${deleted}/restore`)).body).toMatchObject({
        customerId,
        tagIds: [tag],
      });

      const change = (await api.admin.get(`/api/invoices/${moved}/history`)).body.data.at(-1).id;
      const revert = (more = {}) => api.admin.post(`/api/invoices/${moved}/revert`, { change, ...more });
      expect((await revert()).body.errors.customerId).toContain("is archived");
      expect((await revert({ skipMissing: true })).body).toMatchObject({
        amount: 0,
        customerId: null,
        status: "closed",
      });
    });
  });

  describe("unique values", () => {
    test.each(TRANSPORTS)(
      "$api: the conflict names an archived holder, to those who may see it",
      async ({ api: name, via }) => {
        const customers = via(office.clerk, CUSTOMERS);
        const [code, secret] = [`held ${name}`, `secret ${name}`];
        const holder = await addArchived("customers", { name: "Holder", code });
        await addArchived("customers", { name: "Holder", code: secret, isSecret: true });
        const told = {
          code: "CONFLICT",
          errors: { code: expect.stringContaining(`archived customer with the id ${holder} `) },
        };
        expect(await customers.create({ name: "New", code })).toMatchObject(told);
        expect(await customers.update(await add("customers", { name: "Other" }), { code })).toMatchObject(told);
        expect((await customers.create({ name: "New", code: secret })).message).toBe(
          "Another customer has the same code.",
        );
        expect((await customers.update(holder, { name: "Same code", code })).code).toBeUndefined();
        await customers.update(holder, { code: null });
        expect((await customers.create({ name: "New", code })).code).toBeUndefined();
      },
    );

    test("so does one over an id, or over two fields", async () => {
      await addArchived("desks", { id: "A1", site: "north", number: 1 });
      await add("desks", { id: "A2", site: "north", number: 2 });
      expect((await office.clerk.post("/api/desks", { id: "A1" })).body.detail).toContain(
        'archived desk with the id "A1"',
      );
      expect((await office.clerk.patch("/api/desks/A2", { number: 1 })).body.detail).toContain("same site and number");
    });

    test("an import matches archived records by key, and links to none", async () => {
      const id = await addArchived("customers", { name: "Imported", code: "IMP" });
      const send = (path: string, csv: string) =>
        office.clerk.post(`/api/${path}`, csv, { "content-type": "text/csv" });
      expect((await send("customers/import", "name,code\nTwin,IMP\n")).text).toContain(
        `archived customer with the id ${id} `,
      );
      expect((await send("customers/import?key=code", "name,code\nRenamed,IMP\n")).status).toBe(200);
      expect((await api.admin.get(`/api/customers/${id}`)).body).toMatchObject({ name: "Renamed", _archived: true });
      expect((await send("invoices/import", "amount,customer\n1,Renamed\n")).text).toContain("is archived");
      expect((await send("tags/import", "name,active\nSneaked,false\n")).text).toContain(
        "create a tag that is archived",
      );
    });
  });

  describe("accounts", () => {
    test("an archived one loses its sessions and cannot sign in, until it is unarchived", async () => {
      const leaver = await api.addUser("leaver", "CLERK");
      const signIn = async () =>
        (await api.guest.post("/api/auth/login", { username: "leaver", password: PASSWORD })).status;
      expect((await leaver.get("/api/tags")).status).toBe(200);
      await archive("users", leaver.user.id);
      expect([(await leaver.get("/api/tags")).status, await signIn()]).toEqual([401, 401]);
      await api.admin.post(`/api/users/${leaver.user.id}/unarchive`);
      expect([(await leaver.get("/api/tags")).status, await signIn()]).toEqual([401, 200]);
    });

    test("the last administrator stays, and an archived one does not count", async () => {
      await archive("users", (await api.addUser("second", "ADMIN")).user.id);
      const { status, body } = await api.admin.post(`/api/users/${api.admin.user.id}/archive`);
      expect([status, body.detail]).toEqual([409, expect.stringContaining("no administrator")]);
    });
  });
});
