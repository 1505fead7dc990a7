// What an existing PostgreSQL database can hold that one statement would get wrong.
import { afterAll, beforeAll, beforeEach, describe, expect, test } from "@jest/globals";
import { anyone, Decimal, defineApp, Id, Json, Resource, rows, Text, Timestamp } from "haricot";
import { startApi, useApi } from "../support/api.js";
import { describeOn, describeOnEachDriver, TARGETS } from "../support/databases.js";
import { administer } from "../support/servers.js";

const open = rows<any>(anyone, { state: { eq: "open" } });

@Resource({ access: { read: open, write: open, delete: open } })
class Ticket {
  @Id({ assigned: true }) id!: number;
  @Text() state!: string;
  @Text({ optional: true }) name?: string;
  @Timestamp({ optional: true }) at?: Date;
  @Json({ optional: true }) extra?: object;
  @Decimal({ optional: true }) price?: string;
}

@Resource({ access: { read: anyone, write: anyone, delete: anyone } })
class Stub {
  @Id() id!: number;
}

const app = defineApp({ resources: [Ticket, Stub] });
const KEYED = [{ keyed: false }, { keyed: true }];
let keys = 0;
const headersFor = (keyed: boolean): Record<string, string> => (keyed ? { "idempotency-key": `key ${keys++}` } : {});

describeOnEachDriver(
  TARGETS.filter(({ dialect }) => dialect === "postgres"),
  "a table of another application's",
  (target) => {
    const api = useApi(target, app);
    const define = async (...statements: string[]) => {
      for (const statement of statements) await api.runtime.db.define(statement);
    };
    const trigger = (when: string, body: string) =>
      define(
        `create function on_ticket() returns trigger language plpgsql as $$ begin ${body}; end $$`,
        `create trigger on_ticket ${when} on ticket for each row when (pg_trigger_depth() = 0) execute function on_ticket()`,
      );
    const count = async (from: string) =>
      Number(((await api.run(`select concat(count(*)) as c0 from ${from}`)) as any)[0][0]);

    beforeEach(async () => {
      await define("drop function if exists on_ticket cascade", "drop table if exists side cascade");
      await define("truncate ticket, haricot_change", "create table side () inherits (ticket)");
      await api.run("insert into ticket (id, state) values (1, 'open')");
    });

    describe.each(KEYED)("with a key: $keyed", ({ keyed }) => {
      const create = (data: object) =>
        api.guest.post("/api/tickets", { id: 2, state: "open", ...data }, headersFor(keyed));

      test("a row that a trigger puts elsewhere is written once, under its rule", async () => {
        await trigger("before insert", "insert into side values (new.*); return null");
        const statuses = [(await create({ state: "closed" })).status, (await create({})).status];
        expect([statuses, await count("side"), await count("haricot_change")]).toEqual([[401, 201], 1, 1]);
      });

      test("what a trigger changes after the write is in the rule, the response and the log", async () => {
        await trigger(
          "after insert",
          "update ticket set state = new.name, name = 'seen' where id = new.id; return null",
        );
        expect((await create({ name: "closed" })).status).toBe(401);
        expect((await create({ name: "open" })).body.name).toBe("seen");
        expect(await count("haricot_change where new_values like '%seen%'")).toBe(1);
      });

      test("a trigger that stands in for a delete runs once", async () => {
        await trigger("before delete", "update ticket set name = concat(name, 'x'); return null");
        await api.guest.delete("/api/tickets/1", headersFor(keyed));
        expect((await api.guest.get("/api/tickets/1")).body.name).toBe("x");
      });

      test("a table with a rule of PostgreSQL's can be written", async () => {
        await define(
          "create rule also_side as on insert to ticket do also insert into side (id, state) values (9, 'x')",
        );
        // An instance of its own, since it remembers what it has found out.
        const other = target.driver === "embedded" ? api : await startApi(api.database, app);
        const { status } = await other.guest.post("/api/tickets", { id: 2, state: "open" }, headersFor(keyed));
        if (other !== api) await other.stop();
        expect([status, await count("side")]).toEqual([201, 1]);
      });
    });

    test("a trigger before every update leaves the update one statement", async () => {
      await trigger("before update", "new.name = upper(new.name); return new");
      let body: any;
      const sent = await api.statementsOf(
        async () => ({ body } = await api.guest.patch("/api/tickets/1", { name: "a" })),
      );
      expect([body.name, sent.length]).toEqual(["A", 1]);
    });

    test("a trigger on one column does not run for a value that is sent back", async () => {
      await trigger("before update of state", "new.name = 'moved'; return new");
      expect((await api.guest.patch("/api/tickets/1", { state: "open", name: "a" })).body.name).toBe("a");
    });

    test.each([
      ["at", "timestamptz", "2026-01-01 00:00:00.123456+00"],
      ["at", "timestamptz", "infinity"],
      ["extra", "jsonb", '{"n": 0.12345678901234567891}'],
      ["extra", "json", '{"b":1,  "a":2}'],
      ["price", "numeric", "1.5"],
    ])("%s of type %s keeps %s when its record is sent back", async (column, type, text) => {
      await define(`alter table ticket alter column ${column} type ${type}`);
      await api.run(`update ticket set ${column} = '${text}'`);
      const { body } = await api.guest.get("/api/tickets/1");
      expect((await api.guest.patch("/api/tickets/1", { ...body, name: "new" })).body.name).toBe("new");
      expect(await api.run(`select cast(${column} as text) as c0 from ticket`)).toEqual([[text]]);
    });
  },
);

describeOn(
  TARGETS.filter(({ name }) => name === "postgres"),
  "a database user with narrow grants",
  (target) => {
    const api = useApi(target, app);
    const role = `haricot_narrow_${process.pid}`;
    beforeAll(async () => {
      await administer("postgres", `create role ${role} login password 'narrow'`);
      for (const statement of [
        `grant all on all tables in schema public to ${role}`,
        `grant all on all sequences in schema public to ${role}`,
        "alter table ticket add column secret text",
        `revoke select on ticket from ${role}`,
        `grant select (id, state, name, at, extra, price) on ticket to ${role}`,
        `revoke update on stub from ${role}`,
      ])
        await api.runtime.db.define(statement);
    });
    // This runs after the database has been dropped, and the grants with it.
    afterAll(() => administer("postgres", `drop role if exists ${role}`));

    test.each(KEYED)(
      "writes the columns that it may read, and deletes where it may not update; key: $keyed",
      async ({ keyed }) => {
        const url = Object.assign(new URL(api.database.url!), { username: role, password: "narrow" }).href;
        const { guest, stop } = await startApi(api.database, app, { DATABASE_URL: url });
        const stub = await guest.post("/api/stubs", {}, headersFor(keyed));
        const responses = [
          await guest.delete(`/api/stubs/${stub.body.id}`, headersFor(keyed)),
          await guest.post("/api/tickets", { id: 1, state: "open" }, headersFor(keyed)),
          await guest.patch("/api/tickets/1", { name: "a" }, headersFor(keyed)),
          await guest.delete("/api/tickets/1", headersFor(keyed)),
        ];
        await stop();
        expect(responses.map(({ status }) => status)).toEqual([204, 201, 200, 204]);
      },
    );
  },
);
