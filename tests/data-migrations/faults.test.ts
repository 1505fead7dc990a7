import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "@jest/globals";
import { type DataMigration, defineApp } from "haricot";
import { readSettings } from "../../engine/config/read-settings.js";
import type { Database } from "../../engine/db/database.js";
import { openDatabase } from "../../engine/db/drivers/open-database.js";
import { intercept } from "../../engine/db/intercept.js";
import { withLease } from "../../engine/db/lease.js";
import { sql } from "../../engine/db/sql.js";
import { describeOn, describeOnInRelease, TARGETS } from "../support/databases.js";
import { CONSENT, newWith, OLD, OldCustomer, Region, splitName, START, useDeploys } from "./support.js";

type At = ReturnType<typeof useDeploys>;

async function withOwnPool<T>(at: At, env: object, work: (db: Database) => Promise<T>): Promise<T> {
  if (at.db.embedded) return work(at.db);
  const db = await openDatabase(readSettings({ ...at.database.env, ...env }).database, at.parts.log);
  return work(db).finally(() => db.close());
}

const regionsWith = (migration: DataMigration) => defineApp({ resources: [Region], migrations: [migration] });

describeOn(TARGETS, "a data migration under faults", (target) => {
  const at = useDeploys(target);

  test("of two instances that start at once, one runs it", async () => {
    await at.fillOld("Ada Lovelace");
    let runs = 0;
    const app = newWith({ ...splitName, run: (context) => (runs++, splitName.run(context)) });
    await Promise.all([at.prepare(app, START), withOwnPool(at, {}, (db) => at.prepare(app, START, db))]);
    expect([runs, await at.rows("region", "code")]).toEqual([1, [["north"]]]);
  });

  test("in batches, what is committed stays, and a process that has lost the lease writes no more", async () => {
    let isReplaced = true;
    const app = regionsWith({
      name: "batches",
      transactional: false,
      async run({ records }) {
        if ((await records.count(Region)) === 0)
          await records.transaction(() => records.create<any>(Region, { code: "a" }));
        if (isReplaced) await at.sql("update haricot_lease set holder = 'another', expires_at = 0");
        await records.sql`insert into region (code) values ('b')`;
      },
    });
    expect(await at.failure(app)).toMatch(/another took over[^]*What it has committed stays/);
    expect([await at.rows("region", "code"), await at.ledger()]).toEqual([[["a"]], []]);
    isReplaced = false;
    await at.prepare(app);
    expect([await at.rows("region", "code"), await at.ledger()]).toEqual([[["a"], ["b"]], ["batches ran"]]);
  });

  test("its statements outlast the statement timeout, which then applies again", async () => {
    await at.prepare(regionsWith({ name: "first", run() {} }));
    const isPostgres = target.dialect === "postgres";
    const run: DataMigration["run"] = ({ records }) =>
      isPostgres
        ? records.sql`select 1 as one from pg_sleep(0.45)`
        : records.sql`insert into region (code) values (sleep(0.45))`;
    const app = regionsWith({ name: "slow", run });
    await withOwnPool(at, { DB_STATEMENT_TIMEOUT_SECONDS: "0.4", DB_POOL_SIZE: "1" }, async (db) => {
      const patient = { ...at.db, transaction: db.transaction };
      await at.prepare(app, CONSENT, patient);
      if (target.driver !== "tcp") return;
      const limit = isPostgres
        ? sql`select current_setting('statement_timeout')`
        : sql`select concat(coalesce(/*M! round(@@max_statement_time * 1000), */ /*!50708 @@max_execution_time, */ null), 'ms')`;
      expect(await db.query(limit)).toEqual([["400ms"]]);
    });
    expect(await at.ledger()).toEqual(["first ran", "slow ran"]);
  });

  test("the lease outlives a transaction that has the only connection", async () => {
    const events: string[] = [];
    let rival: Promise<unknown> | undefined;
    await withOwnPool(at, { DB_POOL_SIZE: "1" }, (db) =>
      withLease(
        db,
        "test",
        async (lease) => {
          await lease.transaction(async () => {
            rival = withLease(at.db, "test", async () => events.push("rival"));
            await sleep(500);
          });
          await lease.renew();
          events.push("holder");
        },
        { lifetimeMs: 400 },
      ),
    );
    await rival;
    expect(events).toEqual(["holder", "rival"]);
  });
});

describeOnInRelease(TARGETS, "a deploy with a data migration that is killed", (target) => {
  const at = useDeploys(target);

  /** Nothing is sent after that many changes. Says whether it got so far. */
  async function killedAfter(changes: number): Promise<boolean> {
    let left = changes;
    const dying = <E extends Parameters<typeof intercept>[0]>(executor: E): E =>
      intercept(executor, (send, statement, isRead) => {
        const text = typeof statement === "string" ? statement : statement.sql;
        if (!isRead && !/haricot_lease|^lock table|^comment on|enable keys/.test(text)) left--;
        return left < 0 ? Promise.reject(new Error("killed")) : send();
      });
    const db: Database = {
      ...dying(at.db),
      transaction: (work, options) => at.db.transaction((inner) => work(dying(inner)), options),
    };
    await at.prepare(newWith(splitName), CONSENT, db).catch((error) => expect(error.message).toContain("killed"));
    await at.sql("update haricot_lease set expires_at = 0");
    return left < 0;
  }

  test.each(["filled", "new"])(
    "at any point, in a %s database, is finished by the next run",
    async (kind) => {
      await at.prepare(newWith(splitName));
      const shape = await at.columns("customer");
      for (let changes = 0; ; changes += target.driver === "tcp" ? 1 : 4) {
        await at.reset();
        if (kind === "filled") await at.fillOld("Ada Lovelace");
        if (!(await killedAfter(changes))) return expect(changes).toBeGreaterThan(10);
        if (kind === "filled" && (await at.ledger()).length === 0) {
          await at.prepare(OLD, START);
          await at.records(OLD).create<any>(OldCustomer, { name: "Alan Turing" });
        }
        await at.prepare(newWith(splitName));
        expect([await at.rows("region", "code"), await at.columns("customer")]).toEqual([[["north"]], shape]);
        expect((await at.rows("customer", "last_name"))[0]).toEqual(kind === "filled" ? ["Lovelace"] : undefined);
      }
    },
    300_000,
  );
});
