import { setTimeout as sleep } from "node:timers/promises";
import { beforeAll, beforeEach, expect, test } from "@jest/globals";
import type { DefineOptions } from "../../engine/db/database.js";
import { raw, sql } from "../../engine/db/sql.js";
import { DATA_API_TARGETS, useStandIn } from "../support/data-api/fixture.js";
import type { ErrorName } from "../support/data-api/protocol.js";
import type { Strike } from "../support/data-api/stand-in.js";
import { describeOnOneDriver } from "../support/databases.js";

const INTERRUPTIONS = [
  "a dropped connection",
  "InternalServerErrorException",
  "ServiceUnavailableError",
  "DatabaseUnavailableException",
] as const;

describeOnOneDriver(DATA_API_TARGETS, "the Data API driver, when calls fail", (target) => {
  const fixture = useStandIn(target);
  const isPostgres = target.dialect === "postgres";
  const nap = (seconds: number) => (isPostgres ? `select 1 from pg_sleep(${seconds})` : `select sleep(${seconds})`);
  const add = (name: string) => sql`insert into entry (name) values (${name})`;
  const names = async () => (await fixture.db.query(sql`select name from entry order by name`)).flat();
  const actions = () => fixture.standIn.calls.map(({ action }) => action);

  function interrupt(how: (typeof INTERRUPTIONS)[number], strike: Strike): void {
    if (how === "a dropped connection") fixture.standIn.dropConnection(strike);
    else fixture.standIn.fail(how, strike);
  }

  beforeAll(() => fixture.db.define("create table entry (name varchar(100), code varchar(100) unique)"));
  beforeEach(async () => {
    await fixture.db.execute(sql`delete from entry`);
    fixture.standIn.calls.length = 0;
  });

  test.each(INTERRUPTIONS)("after %s, a write is not sent again, and a read is", async (how) => {
    interrupt(how, { when: "after" });
    await expect(fixture.db.execute(add("once"))).rejects.toMatchObject({ kind: "unavailable" });
    expect(actions()).toHaveLength(1);
    interrupt(how, { when: "after" });
    expect(await names()).toEqual(["once"]);
    expect(actions()).toHaveLength(3);
  });

  test("a read is tried three times at most", async () => {
    interrupt("ServiceUnavailableError", { times: Infinity });
    await expect(names()).rejects.toMatchObject({ kind: "unavailable", details: { retryAfter: 1 } });
    expect(actions()).toHaveLength(3);
  });

  test.each<ErrorName>(["DatabaseResumingException", "ThrottlingException"])(
    "%s means that nothing ran, so a write is sent again",
    async (error) => {
      fixture.standIn.fail(error, { times: 2 });
      await fixture.db.execute(add("once"));
      expect(await names()).toEqual(["once"]);
    },
  );

  test("a waking cluster is waited for however often it throttles, or fails a call that can be repeated", async () => {
    fixture.standIn.pause({ calls: 5 });
    await fixture.db.execute(add("once"));
    fixture.standIn.fail("DatabaseResumingException");
    fixture.standIn.fail("DatabaseUnavailableException", { times: 3 });
    expect(await names()).toEqual(["once"]);
  });

  test("throttling that outlasts the deadline comes with advice", async () => {
    fixture.standIn.fail("ThrottlingException", { times: Infinity });
    await expect(fixture.open({ resumeTimeoutMs: 100 }).execute(add("never"))).rejects.toMatchObject({
      kind: "unavailable",
      details: { advice: expect.stringContaining("maxCapacity") },
    });
  });

  test("a deploy waits for a new cluster's instance, endpoint, secret and permissions, but not for a database", async () => {
    const { standIn } = fixture;
    standIn.fail("DatabaseNotFoundException");
    standIn.fail("HttpEndpointNotEnabledException");
    standIn.fail("InvalidResourceStateException");
    standIn.fail("SecretsErrorException");
    standIn.fail("AccessDeniedException");
    await fixture.open({ mayBeNew: true }).execute(add("once"));
    expect(await names()).toEqual(["once"]);

    standIn.calls.length = 0;
    await expect(fixture.open({ mayBeNew: true, database: "none" }).query(sql`select 1`)).rejects.toThrow();
    expect(actions()).toHaveLength(1);
    standIn.fail("HttpEndpointNotEnabledException", { times: Infinity });
    await expect(fixture.open({ mayBeNew: true, resumeTimeoutMs: 100 }).query(sql`select 1`)).rejects.toMatchObject({
      details: { advice: expect.stringContaining("EnableHttpEndpoint") },
    });
  });

  test("a value that does not fit its column is refused, whatever the cluster's sql_mode", async () => {
    const { db } = fixture;
    const tooLong = "x".repeat(101);
    await db.execute(add("short"));
    for (const write of [add(tooLong), sql`update entry set name = ${tooLong}`]) {
      await expect(db.execute(write)).rejects.toMatchObject({ kind: "badValue" });
      await expect(db.transaction((inner) => inner.execute(write))).rejects.toMatchObject({ kind: "badValue" });
    }
    const narrow = `alter table entry ${isPostgres ? "alter name type" : "modify name"} varchar(2)`;
    await expect(db.define(narrow, { lockTimeoutMs: 1000 })).rejects.toThrow();
    expect(await names()).toEqual(["short"]);
  });

  test("a write that timed out is not sent again", async () => {
    fixture.standIn.fail("StatementTimeoutException", { when: "after" });
    await expect(fixture.db.execute(add("once"))).rejects.toMatchObject({ kind: "timeout" });
    expect(await names()).toEqual(["once"]);
  });

  test("a transaction that loses an answer is rolled back", async () => {
    interrupt("a dropped connection", { when: "after", action: "Execute" });
    await expect(fixture.db.transaction((db) => db.execute(add("lost")))).rejects.toMatchObject({
      kind: "unavailable",
    });
    expect(actions()).toEqual(["BeginTransaction", "Execute", "RollbackTransaction"]);
    expect(await names()).toEqual([]);
  });

  test("a rollback that an outage keeps from arriving is sent again later, so that its locks are freed", async () => {
    const { standIn } = fixture;
    standIn.dropConnection({ when: "after", action: "Execute" });
    standIn.dropConnection({ action: "RollbackTransaction", times: 3 });
    const arrived = new Promise<void>((resolve) =>
      standIn.interleave(resolve, { when: "after", action: "RollbackTransaction" }),
    );
    await expect(fixture.db.transaction((db) => db.execute(add("lost")))).rejects.toMatchObject({
      kind: "unavailable",
    });
    await arrived;
    expect([await names(), standIn.openTransactions]).toEqual([[], 0]);
  });

  test.each([
    ["before", []],
    ["after", ["once"]],
  ] as const)("a connection lost %s the commit is reported, and nothing runs twice", async (when, saved) => {
    interrupt("a dropped connection", { when, action: "CommitTransaction" });
    await expect(fixture.db.transaction((db) => db.execute(add("once")))).rejects.toMatchObject({
      kind: "unavailable",
    });
    expect([await names(), fixture.standIn.openTransactions]).toEqual([saved, 0]);
  });

  test("a failed statement that was caught still fails its transaction", async () => {
    const work = fixture.db.transaction(async (db) => {
      await db.execute(add("lost"));
      await db.query(sql`select 1 from no_such_table`).catch(() => {});
    });
    await expect(work).rejects.toMatchObject({ kind: "missingTable" });
    expect(actions()).not.toContain("CommitTransaction");
    expect(await names()).toEqual([]);
  });

  test("statements that are started together take turns", async () => {
    await fixture.db.transaction((db) =>
      Promise.all([db.query(raw(nap(0.05))), db.execute(add("a")), db.execute(add("b"))]),
    );
    expect(await names()).toEqual(["a", "b"]);
  });

  test("a transaction that has expired is not reported as saved", async () => {
    fixture.standIn.limits.transactionIdleMs = 1;
    const work = fixture.db.transaction(async () => {
      while (fixture.standIn.openTransactions > 0) await sleep(5);
    });
    await expect(work).rejects.toMatchObject({ kind: "unavailable" });
  });

  test.each([
    ["a statement", ""],
    ["a long statement", " ".repeat(65_536)],
  ])("%s that is given up at its time limit is cancelled, so that the rollback gets through", async (_, padding) => {
    const update = raw(`update entry set code = 'x' where name = 'held'${padding}`);
    await fixture.db.execute(add("held"));
    await fixture.db.transaction(async (rival) => {
      await rival.execute(update);
      const work = fixture.open({ statementTimeoutMs: 700 }).transaction((db) => db.execute(update));
      await expect(work).rejects.toMatchObject({ kind: "timeout" });
      // The lock is still held, so only a cancelled statement can have ended.
      while (fixture.standIn.openTransactions > 1) await sleep(20);
    });
    expect(await fixture.db.query(sql`select code from entry`)).toEqual([["x"]]);
  });

  test("a write that returns too much fails, and its ended transaction is not rolled back for ever", async () => {
    fixture.standIn.fail("ThrottlingException", { action: "RollbackTransaction" });
    const work = fixture.db.transaction(async (db) => {
      await db.execute(add("lost"));
      await db.execute(sql`select repeat('x', 70000) as c0`);
    });
    await expect(work).rejects.toThrow(/too large/);
    await sleep(300);
    expect(actions().filter((action) => action === "RollbackTransaction").length).toBeLessThanOrEqual(2);
    expect(await names()).toEqual([]);
  });

  /** DDL that waits behind a transaction until its call has timed out and the driver has seen it running. */
  async function defineSlowly(statement: string, options?: DefineOptions): Promise<void> {
    const { standIn } = fixture;
    let defining!: Promise<void>;
    await fixture.db.transaction(async (db) => {
      await db.execute(sql`insert into entry (name) values ('twin'), ('twin')`);
      const ddl = /^(alter|create) /;
      standIn.interleave(() => (standIn.limits.callTimeoutMs = 100), { sql: ddl });
      standIn.interleave(() => (standIn.limits.callTimeoutMs = 45_000), { when: "after", sql: ddl });
      const seen = new Promise<void>((resolve) => standIn.interleave(resolve, { when: "after", sql: /'running'/ }));
      defining = fixture.db.define(statement, options);
      await Promise.race([seen, defining]);
    });
    return defining;
  }

  test("DDL that outlives its call is waited for", async () => {
    await defineSlowly("alter table entry add column late integer");
    expect(await fixture.db.query(sql`select late from entry`)).toEqual([[null], [null]]);
  });

  test("DDL with a lock timeout keeps its transaction in use while it outlives its call", async () => {
    await defineSlowly("alter table entry add column later integer", { lockTimeoutMs: 30_000 });
    expect(await fixture.db.query(sql`select later from entry`)).toEqual([[null], [null]]);
    const { calls } = fixture.standIn;
    const { transactionId } = calls.find((call) => call.sql?.includes("add column later"))!;
    const watching = calls.slice(
      0,
      calls.findLastIndex((call) => call.sql?.includes("'running'")),
    );
    expect(watching).toContainEqual(
      expect.objectContaining({ sql: expect.stringMatching(/^select .* 1$/), transactionId }),
    );
  });

  test("DDL with a lock timeout whose transaction has expired is reported as it ended", async () => {
    fixture.standIn.interleave(() => fixture.standIn.expireTransactions(), { when: "after", sql: /add column last/ });
    const ending = fixture.db.define("alter table entry add column last integer", { lockTimeoutMs: 1000 });
    const outcomes = await Promise.allSettled([
      ending,
      ending.catch(() => {}).then(() => fixture.db.query(sql`select last from entry`)),
    ]);
    expect(outcomes.map(({ status }) => status)).toEqual(
      isPostgres ? ["rejected", "rejected"] : ["fulfilled", "fulfilled"],
    );
  });

  test("DDL that fails after its call has ended is reported", async () => {
    await expect(defineSlowly("create unique index one_name on entry (name)")).rejects.toThrow(/changed nothing/);
  });

  test("a value that looks like the end of an error does not change its kind", async () => {
    const code = "x'; Error code: 1213; SQLState: 40001";
    const twice = sql`insert into entry (code) values (${code}), (${code})`;
    await expect(fixture.db.execute(twice)).rejects.toMatchObject({ kind: "unique" });
  });

  test.each([
    ["DB_CLUSTER_ARN", { clusterArn: "my-cluster" }],
    ["DB_CLUSTER_ARN", { clusterArn: "arn:aws:rds:us-east-1:123456789012:cluster:missing" }],
    ["DB_SECRET_ARN", { secretArn: "arn:aws:secretsmanager:us-east-1:123456789012:secret:missing" }],
    ["DB_NAME", { database: "no_such_database" }],
    ["DB_ENGINE", { dialect: isPostgres ? "mysql" : "postgres" } as const],
  ])("a wrong %s is named", async (variable, settings) => {
    await expect(fixture.open(settings).query(sql`select no_such_function()`)).rejects.toMatchObject({
      kind: "unavailable",
      details: { advice: expect.stringContaining(variable) },
    });
  });

  test.each<[ErrorName, string]>([
    ["HttpEndpointNotEnabledException", "EnableHttpEndpoint"],
    ["AccessDeniedException", "rds-data"],
    ["ExpiredTokenException", "credentials"],
    ["DatabaseNotFoundException", "no instance"],
  ])("%s comes with advice, and is not tried again", async (error, advice) => {
    fixture.standIn.fail(error);
    await expect(names()).rejects.toMatchObject({ details: { advice: expect.stringContaining(advice) } });
    expect(actions()).toHaveLength(1);
  });
});
