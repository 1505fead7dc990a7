import { afterAll, beforeAll, expect, test } from "@jest/globals";
import type { Database, Executor } from "../../engine/db/database.js";
import { sql } from "../../engine/db/sql.js";
import { describeOnEachDriver, TARGETS, type TestDatabase } from "../support/databases.js";
import { open } from "./connect.js";

const BRIEFLY = { lockTimeoutMs: 50 };

describeOnEachDriver(
  TARGETS.filter(({ driver }) => driver !== "embedded"),
  "DDL with a lock timeout",
  (target) => {
    const isPostgres = target.dialect === "postgres";
    let database: TestDatabase;
    let db: Database;
    let other: Database;

    const whileHeld = (work: () => Promise<unknown>) =>
      other.transaction(async (holder) => {
        await holder.execute(sql`insert into jar (a) values (1)`);
        await work();
      });
    const lockTimeout = (on: Executor) =>
      on.query(isPostgres ? sql`select current_setting('lock_timeout')` : sql`select concat(@@lock_wait_timeout) as n`);

    beforeAll(async () => {
      database = await target.create();
      db = await open({ ...database.env, DB_POOL_SIZE: "1", DB_LOG_SQL: "true" });
      other = await open({ DATABASE_URL: database.url! });
      await other.define("create table jar (a integer)");
    });
    afterAll(async () => {
      await Promise.all([db.close(), other.close()]);
      await database.drop();
    });

    test("gives up on a held table, in a transaction or not, and leaves no limit behind", async () => {
      const usual = await lockTimeout(db);
      const add = (on: Executor) => on.define("alter table jar add column b integer", BRIEFLY);
      await whileHeld(async () => {
        await expect(add(db)).rejects.toMatchObject({ kind: "locked" });
        await expect(db.transaction(add)).rejects.toMatchObject({ kind: "locked" });
      });
      expect(await lockTimeout(db)).toEqual(usual);
      expect(await db.transaction((tx) => add(tx).then(() => lockTimeout(tx)))).toEqual(usual);
      expect(await db.query(sql`select b from jar`)).toEqual([[null]]);
    });

    if (!isPostgres) return;
    test("builds an index concurrently", async () => {
      const build = (name: string) => db.define(`create index concurrently ${name} on jar (a)`, BRIEFLY);
      await build("built");
      expect(
        await db.query(sql`select cast(indisvalid as text) from pg_index where indexrelid = 'built'::regclass`),
      ).toEqual([["true"]]);
      if (target.driver === "tcp")
        await whileHeld(() => expect(build("late")).rejects.toMatchObject({ kind: "locked" }));
    });
  },
);
