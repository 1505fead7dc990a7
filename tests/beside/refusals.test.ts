import { describe, expect, test } from "@jest/globals";
import { anyone, defineApp, Id, Integer, ManyToMany, rows, Text } from "haricot";
import { resource } from "../migrations/support.js";
import { describeOn, TARGETS } from "../support/databases.js";
import { column, importCsv, useOldTables } from "./support.js";

const options = { existing: true, history: true, access: { read: anyone, write: anyone, delete: anyone } };
const named = (name: string, more: Record<string, PropertyDecorator> = {}, own = {}) =>
  resource(name, { name: Text(), ...more }, { ...options, ...own });
const numbers = (...names: string[]) => Object.fromEntries(names.map((name) => [name, Integer({ optional: true })]));
const creates = (path: string, ...all: object[]) => ({
  operations: all.map((data) => ({ op: "create", resource: path, data })),
});

const stay = numbers("arrives", "leaves", "guests", "rank", "grade");
const constraints = { visit_dates: "Must leave after arriving.", visit_name: "That name is taken." };
const STAYS = [named("Stay", stay), named("Visit", stay, { constraints, triggerMessages: true })];

const raising = (name: string, when: string, body: string) => [
  `create function ${name}() returns trigger language plpgsql as $$ begin ${body}; end $$`,
  `create ${when.includes("deferred") ? "constraint" : ""} trigger ${name} ${when} for each row execute function ${name}()`,
];
const columnsOf = (table: string) => `name varchar(255), arrives int, leaves int, guests int check (guests > 0),
  constraint ${table}_dates check (leaves > arrives or name = 'x\`guests\`'), constraint ${table}_name unique (name)`;
const barring = (name: string) =>
  `if new.name = '${name}' then raise exception '${name} is barred' using detail = 'd'; end if; return new`;

const POSTGRES = {
  schema: [
    "create domain mark as int check (value < 6)",
    ...["stay", "visit"].flatMap((table) => [
      `create table ${table} (id serial primary key, rank mark, grade mark, ${columnsOf(table)},
        exclude using gist (int4range(arrives, greatest(arrives, leaves)) with &&) where (arrives > 99))`,
      ...raising(`${table}_barred`, `before insert on ${table}`, barring("Bob")),
    ]),
    ...raising("kept", "before delete on visit", "raise exception 'Visits are kept' using errcode = '45000'"),
    ...raising("late", "after insert on visit initially deferred", barring("Eve")),
    "create table audit (author text not null)",
    ...raising(
      "audited",
      "after update on stay",
      "if new.name = 'Ann' then insert into audit values (null); end if; return new",
    ),
    "create table reading (id serial primary key, name varchar(255))",
    "create table reading_part () inherits (reading)",
    "create table elsewhere (name text)",
    ...raising(
      "route",
      "before insert on reading",
      `if new.name = 'lost' then insert into elsewhere values (new.name); else insert into reading_part values (new.*); end if; return null`,
    ),
    "create table event (id serial primary key, name varchar(255))",
    "create table event_part () inherits (event)",
    "create rule route as on insert to event do instead insert into event_part values (new.*)",
    "create function closed() returns text language plpgsql as $$ begin raise exception 'No tenant is set'; end $$",
    "create view report as select 1 as id, closed() as name",
  ],
  resources: [
    ...STAYS,
    named("Reading"),
    named("Event"),
    named("Report", {}, { view: true, history: false, access: { read: anyone } }),
  ],
};

const afterWrite = () => {};
const MYSQL = {
  schema: [
    ...["stay", "visit"].flatMap((table) => [
      `create table ${table} (id int auto_increment primary key, "rank" int, grade int, ${columnsOf(table)})`,
      `create trigger ${table}_barred before insert on ${table} for each row
        if new.name = 'Bob' then signal sqlstate '45000' set message_text = 'Bob is barred'; end if`,
    ]),
    "create trigger kept before delete on visit for each row signal sqlstate '45000' set message_text = 'Visits are kept', mysql_errno = 30001",
    "create table audit (author varchar(9) not null)",
    "create trigger audited after update on stay for each row if new.name = 'Ann' then insert into audit values (null); end if",
    ...["note", "hooked", "ruled"].map(
      (table) => `create table ${table} (id int auto_increment primary key, name varchar(200) unique) engine = MyISAM`,
    ),
    "create table pad (id int auto_increment primary key, name varchar(255))",
    "create table pad_stay (pad_id int, stay_id int, primary key (pad_id, stay_id)) engine = MyISAM",
    "create table draft (id int primary key, name varchar(255)) engine = MEMORY",
  ],
  resources: [
    ...STAYS,
    named("Note", { name: Text({ max: 20 }) }),
    named("Hooked", {}, { hooks: { afterWrite } }),
    named("Ruled", {}, { access: { write: rows<any>(anyone, { name: { eq: "a" } }) } }),
    named("Draft", { id: Id({ assigned: true }) }),
    named("Pad", { stays: ManyToMany(() => STAYS[0]) }),
  ],
};

describeOn(TARGETS, "what a table refuses", (target) => {
  const { schema, resources } = target.dialect === "mysql" ? MYSQL : POSTGRES;
  const api = useOldTables(target, schema, defineApp({ resources }));
  const refusal = async (path: string, data: object, headers?: Record<string, string>) => {
    const { status, body } = await api.guest.post(`/api/${path}`, { name: "a", ...data }, headers);
    return [status, ...Object.keys(body.errors ?? {})];
  };

  test("a check names its fields, in a batch, a single write, an import and over GraphQL", async () => {
    const batch = await api.guest.post("/api/batch", creates("stays", { name: "a" }, { name: "b", guests: 0 }));
    expect([batch.status, ...Object.keys(batch.body.errors)]).toEqual([422, "operations.1.guests"]);
    expect(await refusal("stays", { arrives: 2, leaves: 1 })).toEqual([422, "name", "arrives", "leaves"]);
    const file = await importCsv(api, "visits", "name,guests\na,1\nb,0\n");
    expect(file.body.problems).toEqual([expect.objectContaining({ line: 3, column: "guests" })]);

    const { body } = await api.guest.post("/api/stays", { name: "taken" });
    const mutation = `mutation { updateStay(id: ${body.id}, data: { guests: 0 }) { id } }`;
    const [{ extensions }] = (await api.guest.graphql(mutation, {}, { "idempotency-key": "first" })).errors;
    expect([extensions.code, ...Object.keys(extensions.errors)]).toEqual(["VALIDATION_FAILED", "guests"]);
    expect(await column(api, "name", "stay")).toEqual(["taken"]);
  });

  test("a class can word a constraint", async () => {
    const dates = await api.guest.post("/api/visits", { name: "a", arrives: 2, leaves: 1 });
    expect(dates.body).toMatchObject({ status: 422, detail: constraints.visit_dates });
    expect(dates.body.errors.leaves).toBe(constraints.visit_dates);
    await api.guest.post("/api/visits", { name: "taken" });
    const taken = await api.guest.post("/api/visits", { name: "taken" });
    expect(taken.body).toMatchObject({ status: 409, detail: constraints.visit_name });
  });

  test("a trigger's message is passed on only where the class says so", async () => {
    const [id] = await column(api, "id", "visit");
    const responses = [
      await api.guest.post("/api/stays", { name: "Bob" }),
      await api.guest.post("/api/visits", { name: "Bob" }),
      await api.guest.delete(`/api/visits/${id}`),
    ];
    expect(responses.map(({ body }) => [body.status, body.detail])).toEqual([
      [422, "A trigger in the database refuses this change to the stay."],
      [422, "Bob is barred"],
      [409, "Visits are kept"],
    ]);
  });

  test("a row that a trigger cannot write is not blamed on the record alone", async () => {
    const [id] = await column(api, "id", "stay");
    const { body } = await api.guest.patch(`/api/stays/${id}`, { name: "Ann" });
    expect(body).toMatchObject({ status: 422, detail: expect.stringContaining("one of the table's triggers") });
  });

  if (target.dialect === "postgres") {
    test("a domain's check and an exclusion constraint name their fields", async () => {
      expect(await refusal("stays", { grade: 6 })).toEqual([422, "grade"]);
      await api.guest.post("/api/stays", { name: "first", arrives: 100, leaves: 110 });
      expect(await refusal("stays", { arrives: 105, leaves: 120 })).toEqual([422, "arrives", "leaves"]);
    });

    test("a refusal that comes with the commit is no failure of the server", async () => {
      expect((await api.guest.post("/api/visits", { name: "Eve" })).body).toMatchObject({ detail: "Eve is barred" });
      expect(await refusal("visits", { name: "Eve" }, { "idempotency-key": "late" })).toEqual([422]);
    });

    test("a refusal that no write explains has its cause in the log alone", async () => {
      const { text } = await api.guest.get("/api/reports");
      expect([text, api.logged.at(-1) ?? ""].map((one) => one.includes("No tenant is set"))).toEqual([false, true]);
    });

    describe.each(["reading", "event"])("an insert into %s, which is redirected,", (table) => {
      test("is stored once, logged, and has its id", async () => {
        const batch = await api.guest.post("/api/batch", creates(`${table}s`, { name: "a" }, { name: "b" }));
        const one = await api.guest.post(`/api/${table}s`, { name: "c" });
        expect([batch.status, one.status, one.body.name]).toEqual([200, 201, "c"]);
        expect(await column(api, "name", `${table}_part order by id`)).toEqual(["a", "b", "c"]);
        expect((await api.guest.get(`/api/${table}s/${one.body.id}/history`)).body.data).toHaveLength(1);
      });
    });

    test("a row that goes out of sight is refused, and not stored", async () => {
      const { body } = await api.guest.post("/api/readings", { name: "lost" });
      expect(body).toMatchObject({
        status: 422,
        detail: expect.stringContaining("trigger or rule of the table reading"),
      });
      expect(await column(api, "name", "elsewhere")).toEqual([]);
    });
  } else {
    test("a table that cannot roll back takes single writes", async () => {
      expect(api.logged).toContainEqual(expect.stringContaining("note (MyISAM)"));
      const { body } = await api.guest.post("/api/notes", { name: "a" }, { "idempotency-key": "note" });
      expect((await api.guest.patch(`/api/notes/${body.id}`, { name: "b" })).status).toBe(200);
      expect((await api.guest.delete(`/api/notes/${body.id}`)).status).toBe(204);
    });

    test("and refuses, by name, all that could be left half done", async () => {
      const twice = `mutation { a: createNote(data: { name: "a" }) { id } b: createNote(data: { name: "a" }) { id } }`;
      const Note = resources[2];
      const texts = [
        (await api.guest.post("/api/batch", creates("notes", { name: "a" }, { name: "a" }))).text,
        (await importCsv(api, "notes", "name\na\n", "?dryRun=true")).text,
        (await importCsv(api, "notes", "name\na\n")).text,
        (await api.guest.post("/api/hookeds", { name: "a" })).text,
        (await api.guest.post("/api/ruleds", { name: "b" })).text,
        JSON.stringify(await api.guest.graphql(twice, {}, { "idempotency-key": "twice" })),
        await api.records.transaction((records) => records.create<any>(Note, { name: "a" })).catch(String),
      ];
      expect(texts).toEqual(texts.map(() => expect.stringMatching(/The table (note|hooked|ruled) uses MyISAM/)));
      for (const table of ["note", "hooked", "ruled"]) expect(await column(api, "name", table)).toEqual([]);
    });

    test("links there can be sent back, but not changed", async () => {
      const { body } = await api.guest.post("/api/pads", { name: "a", stayIds: [] });
      const patch = async (data: object) => (await api.guest.patch(`/api/pads/${body.id}`, data)).status;
      const stayIds = await column(api, "id", "stay");
      expect([await patch({ ...body, name: "b" }), await patch({ name: "c", stayIds })]).toEqual([200, 409]);
      expect(await column(api, "name", "pad")).toEqual(["b"]);
    });

    test("until it is converted", async () => {
      const batch = () => api.guest.post("/api/batch", creates("drafts", { id: 1, name: "a" }, { id: 2, name: "b" }));
      expect((await batch()).body).toMatchObject({ status: 409, detail: expect.stringContaining("draft uses MEMORY") });
      await api.old.sql("alter table draft engine = InnoDB");
      expect((await batch()).status).toBe(200);
    });
  }
});
