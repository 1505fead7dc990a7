import { afterAll, afterEach, beforeAll, expect, jest, test } from "@jest/globals";
import pg from "pg";
import type { Database, Executor } from "../../engine/db/database.js";
import { raw, sql } from "../../engine/db/sql.js";
import { startApi } from "../support/api.js";
import { describeOn, TARGETS, type TestDatabase } from "../support/databases.js";
import { skipHashingKnownPassword } from "../support/known-password.js";
import { adviceOf, SELECT_ONE, useOpen } from "./connect.js";
import { asNeighbour, pgbouncerLack, startPgbouncer } from "./pgbouncer.js";

const HOSTILE_DEFAULTS = {
  TimeZone: "Pacific/Chatham",
  DateStyle: "SQL, DMY",
  standard_conforming_strings: "off",
  extra_float_digits: "-3",
  default_transaction_isolation: "serializable",
  statement_timeout: "1h",
  idle_in_transaction_session_timeout: "2h",
  lock_timeout: "3h",
  search_path: "decoy",
};
const OWN_SETTINGS = {
  TimeZone: "UTC",
  DateStyle: "ISO, YMD",
  standard_conforming_strings: "on",
  extra_float_digits: "3",
  transaction_isolation: "read committed",
  statement_timeout: "15s",
  idle_in_transaction_session_timeout: "5min",
  lock_timeout: "3h",
  search_path: "sales",
};

const selectSettings = (like: object) =>
  `select cast(json_object_agg(name, current_setting(name)) as text) as settings
   from unnest(string_to_array('${Object.keys(like).join()}', ',')) as name`;
const settingsOn = async (on: Executor) => JSON.parse((await on.query(raw(selectSettings(OWN_SETTINGS))))[0]![0]!);
const notices = (logged: string[]) => logged.filter((line) => line.includes("behind a connection pooler"));

describeOn(
  TARGETS.filter(({ name }) => name === "postgres"),
  "behind PgBouncer",
  (target) => {
    const open = useOpen();
    const started: Awaited<ReturnType<typeof startPgbouncer>>[] = [];
    let database: TestDatabase;

    async function pgbouncer(options?: Parameters<typeof startPgbouncer>[1]) {
      const pooler = await startPgbouncer(database.url!, options);
      started.push(pooler);
      return { ...pooler, env: { DATABASE_URL: pooler.url, DB_SCHEMA: "sales" } };
    }
    const directly = (...statements: string[]) => asNeighbour(database.url!, ...statements);
    const neighbourSees = async (url: string) =>
      JSON.parse((await asNeighbour(url, selectSettings(HOSTILE_DEFAULTS)))[0].settings);

    skipHashingKnownPassword();
    beforeAll(async () => {
      database = await target.create();
      const name = new URL(database.url!).pathname.slice(1);
      await directly(
        "create schema sales; create table sales.note (body text unique)",
        "create schema decoy; create table decoy.note (body text)",
        ...Object.entries(HOSTILE_DEFAULTS).map(([key, value]) => `alter database ${name} set ${key} = '${value}'`),
      );
    });
    afterEach(async () => {
      jest.restoreAllMocks();
      await Promise.all(started.splice(0).map((pooler) => pooler.stop()));
      await directly("delete from sales.note");
    });
    afterAll(() => database.drop());

    test("an application migrates, and serves many callers at once while sessions come and go", async () => {
      const pooler = await pgbouncer({ lifetime: 0.05 });
      const api = await startApi({ ...database, env: pooler.env });
      try {
        const admin = await api.signIn("admin");
        async function caller(name: string) {
          const made = await admin.post("/api/books", { name, price: "1.50" });
          expect(made).toMatchObject({ status: 201, body: { name } });
          const { id } = made.body;
          expect((await api.guest.get(`/api/books/${id}?fields=name`)).body).toEqual({ id, name });
          expect((await admin.get("/api/users?fields=username")).body.data).toMatchObject([{ username: "admin" }]);
          expect((await admin.patch(`/api/books/${id}`, { price: "2.50" })).body).toMatchObject({ id, price: "2.50" });
          expect(await api.guest.graphql(`{ book(id: ${id}) { name } }`)).toEqual({ data: { book: { name } } });
          expect((await admin.delete(`/api/persons/${id}`)).status).toBe(404);
        }
        const names = Array.from({ length: 40 }, (_, n) => `Book ${n + 10}`);
        const opened = pooler.sessionsOpened();
        await Promise.all(names.map(caller));
        expect(pooler.sessionsOpened()).toBeGreaterThan(opened + 2);

        expect(await directly("select name, price from sales.book order by name")).toEqual(
          names.map((name) => ({ name, price: "2.50" })),
        );
        expect(await directly("select tablename from pg_tables where schemaname = 'decoy'")).toEqual([
          { tablename: "note" },
        ]);
        expect(notices(api.logged)).toHaveLength(1);
      } finally {
        await api.stop();
      }
    });

    test.each(["transaction", "session"])("in %s mode, each statement has Haricot's settings", async (mode) => {
      const db = await open((await pgbouncer({ mode })).env);
      expect(await settingsOn(db)).toEqual(OWN_SETTINGS);
      expect(await db.transaction(settingsOn)).toEqual(OWN_SETTINGS);
      expect(await db.execute(sql`insert into note values ('a'), ('b')`)).toEqual({ rows: [], affected: 2 });
    });

    test("nothing is left in the session for the next client, also after a failure, and its own settings stay", async () => {
      const { env, url } = await pgbouncer({ sessions: 1 });
      await asNeighbour(url, "set extra_float_digits = -1");
      const [session] = await asNeighbour(url, "select pg_backend_pid()");
      const db = await open(env);
      const briefly = { lockTimeoutMs: 700 };
      const steps: [() => Promise<unknown>, string?][] = [
        [() => db.execute(sql`insert into note values ('a')`)],
        [() => db.execute(sql`insert into note values ('a')`), "unique"],
        [() => db.transaction((tx) => tx.define("create table made (a text)", briefly))],
        [() => db.transaction((tx) => tx.define("drop table absent", briefly)), "missingTable"],
        [() => db.define("create index concurrently on made (a)", briefly)],
        [() => db.define("create index concurrently on absent (a)", briefly), "missingTable"],
      ];
      for (const [step, failure] of steps) {
        expect(
          await step().then(
            () => undefined,
            (error) => error.kind,
          ),
        ).toBe(failure);
        expect(await neighbourSees(url)).toEqual({ ...HOSTILE_DEFAULTS, extra_float_digits: "-1" });
      }
      expect(await asNeighbour(url, "select name from pg_prepared_statements")).toEqual([]);
      expect(await asNeighbour(url, "select pg_backend_pid()")).toEqual([session]);
      expect(await directly("select schemaname from pg_indexes where tablename = 'made'")).toEqual([
        { schemaname: "sales" },
      ]);
    });

    test("what other clients leave in the session has no effect", async () => {
      const { url } = await pgbouncer({ sessions: 1 });
      // These are the names that release 0.1.0 gives its statements.
      const theirs = [0, 1, 2, 3].map((n) => ({ name: `haricot_${n}`, text: "select 'theirs'" }));
      await asNeighbour(url, "set search_path = public", "set statement_timeout = 0", ...theirs);
      const db = await open({ DATABASE_URL: url });
      for (let n = 0; n < 3; n++) expect(await settingsOn(db)).toEqual({ ...OWN_SETTINGS, search_path: "decoy" });
    });

    test("a search path that only the pooler's session has is not guessed at", async () => {
      const { url } = await pgbouncer({ sessions: 1 });
      await asNeighbour(url, "create schema kept; create table kept.haricot_lease (); set search_path = kept");
      expect(await adviceOf(await open({ DATABASE_URL: url }))).toMatch(/search path of its own.* set DB_SCHEMA/);
      const named = await open({ DATABASE_URL: url, DB_SCHEMA: "kept" });
      expect(await named.query(sql`select current_schema()`)).toEqual([["kept"]]);
    });

    test("a missing schema or database is named", async () => {
      const { env, urlOf } = await pgbouncer();
      expect(await adviceOf(await open({ ...env, DB_SCHEMA: "absent" }))).toMatch(/no schema "absent"/);
      expect(await adviceOf(await open({ DATABASE_URL: urlOf("absent") }))).toMatch(/no database "absent"/);
    });

    test("the time limit stops a statement and spares DDL, whose wait for a lock has its own", async () => {
      const { env } = await pgbouncer();
      const db = await open({ ...env, DB_STATEMENT_TIMEOUT_SECONDS: "0.3" });
      const slow = (on: Executor) => on.query(sql`select pg_sleep(30)`);
      const cancelled = { kind: "timeout", message: expect.stringContaining("statement timeout") };
      await expect(slow(db)).rejects.toMatchObject(cancelled);
      await db.define("select pg_sleep(0.4)");
      await expect(
        db.transaction((tx) => tx.define("select pg_sleep(0.4)").then(() => slow(tx))),
      ).rejects.toMatchObject(cancelled);
      await (
        await open(env)
      ).transaction(async (holder) => {
        await holder.execute(sql`insert into note values ('held')`);
        const build = db.define("create index concurrently on note (body)", { lockTimeoutMs: 400 });
        await expect(build).rejects.toMatchObject({ kind: "locked" });
      });
    });

    const insert = (on: Executor, body: string) => on.execute(sql`insert into note values (${body})`);
    test.each<[string, (db: Database) => Promise<unknown>]>([
      ["a prepared statement", (db) => insert(db, "second")],
      ["a new statement", (db) => db.execute(sql`insert into note values ('second')`)],
      ["a transaction", (db) => db.transaction((tx) => insert(tx, "second"))],
    ])("a pooler that passes for the server is found out by %s, which does not fail", async (_name, write) => {
      const pooler = await pgbouncer({ sessions: 1 });
      const [{ pid }] = await asNeighbour(pooler.url, "select pg_backend_pid() as pid");
      jest.spyOn(pg.Client.prototype as any, "_handleBackendKeyData").mockImplementationOnce(function (this: any) {
        this.processID = pid;
      });
      const logged: string[] = [];
      const db = await open(pooler.env, logged);
      await insert(db, "first");
      expect(notices(logged)).toEqual([]);

      await pooler.recycle();
      await write(db);
      expect(await directly("select body from sales.note order by body")).toEqual([
        { body: "first" },
        { body: "second" },
      ]);
      expect(await settingsOn(db)).toEqual(OWN_SETTINGS);
      expect(notices(logged)).toHaveLength(1);
    });

    test("a direct connection is not taken for a pooled one, and keeps its settings through DDL", async () => {
      const logged: string[] = [];
      const db = await open({ ...database.env, DB_SCHEMA: "sales" }, logged);
      await db.query(SELECT_ONE);
      expect(await db.query(sql`select statement from pg_prepared_statements`)).toContainEqual([SELECT_ONE.text]);
      await expect(db.define("drop table absent", { lockTimeoutMs: 1 })).rejects.toMatchObject({
        kind: "missingTable",
      });
      expect(await settingsOn(db)).toEqual(OWN_SETTINGS);
      expect(logged).toEqual([]);
    });
  },
  () => process.env.TEST_POSTGRES_LACK || pgbouncerLack(),
);
