import { expect, test } from "@jest/globals";
import { BelongsTo, Integer, Json, Text } from "haricot";
import { readSettings } from "../../engine/config/read-settings.js";
import type { Database, Executor } from "../../engine/db/database.js";
import { openDatabase } from "../../engine/db/drivers/open-database.js";
import { raw } from "../../engine/db/sql.js";
import { jsonLog } from "../../engine/log.js";
import { pgbouncerLack, startPgbouncer } from "../drivers/pgbouncer.js";
import { describeOn, TARGETS } from "../support/databases.js";
import { describeUnless } from "../support/describe-unless.js";
import { type Connection, descriptionsOf, intercepted, resource, useDatabase } from "./support.js";

const briefly = { lockWaitMs: 50 };

/** Another program's transaction, which has run `statement` and stays open during `work`, or until that ends it. */
async function whileHeld(
  at: Connection,
  statement: string,
  work: (release: () => void, other: Database) => Promise<unknown>,
) {
  const other = await openDatabase(readSettings({ DATABASE_URL: at.database.url }).database, at.parts.log);
  let release!: () => void;
  const released = new Promise<void>((resolve) => (release = resolve));
  let working: Promise<unknown> | undefined;
  try {
    await other.transaction(async (transaction: Executor) => {
      await transaction.execute(raw(statement));
      working = work(release, other);
      await Promise.race([released, working]);
    });
    await working;
  } finally {
    await other.close();
  }
}

describeOn(
  TARGETS.filter(({ driver }) => driver !== "embedded"),
  "a table that another program is holding",
  (target) => {
    const at = useDatabase(target);
    const OLD = [resource("Cap"), resource("Jar")];
    const NEW = ["Cap", "Jar"].map((name) => resource(name, { size: Integer({ optional: true }) }));
    const READ = "select concat(id, 'a secret') as c0 from jar";
    const HOLDER =
      target.dialect === "mysql" ? /connection \d+ \(user \w+/ : /pid \d+ \(user \w+, haricot, idle in transaction/;

    test("stops the run before its first change, to any table, and the holder is named", async () => {
      await at.start(OLD);
      await whileHeld(at, READ, async () => {
        const message = await at.refuses(NEW, "waiting for the table jar", briefly);
        expect(message).toMatch(HOLDER);
        expect(message).toContain("Nothing was changed.");
        expect(message).not.toContain("secret");
      });
      expect(await at.start(OLD)).toMatchObject({ outcome: "upToDate", warnings: [] });
    });

    if (target.driver !== "tcp") return;

    test("is reported to a user who may not see other sessions, too", async () => {
      const name = new URL(at.database.url!).pathname.slice(1);
      const isMysql = target.dialect === "mysql";
      const users = isMysql ? [`${name}@'%'`, `${name}@localhost`] : [name];
      for (const user of users) {
        await at.sql(
          `create user ${user} ${isMysql ? "identified by" : "password"} '${name}'`,
          `grant all on ${isMysql ? `${name}.*` : "schema public"} to ${user}`,
        );
      }
      const url = Object.assign(new URL(at.database.url!), { username: name, password: name }).href;
      const plain = await openDatabase(readSettings({ DATABASE_URL: url }).database, at.parts.log);
      try {
        await at.migrate(OLD, {}, plain);
        await whileHeld(at, READ, () =>
          expect(at.migrate(NEW, briefly, plain)).rejects.toThrow(
            /held by (pid \d+ \(user \w+, haricot\)|.* PROCESS privilege)/,
          ),
        );
      } finally {
        await plain.close();
        await at.empty();
        await at.sql(`drop user ${users.join()}`);
      }
    });

    test("is tried again, while every table serves in between", async () => {
      await at.start(OLD);
      await whileHeld(at, READ, async (release, other) => {
        let warn!: (line: string) => void;
        const warned = new Promise<string>((resolve) => (warn = resolve));
        const migration = at.migrate(NEW, { log: jsonLog(warn) });
        expect(JSON.parse(await warned)).toMatchObject({ table: "jar", heldBy: expect.stringMatching(HOLDER) });
        for (const table of ["cap", "jar"]) await other.execute(raw(`insert into ${table} (id) values (1)`));
        release();
        expect(descriptionsOf(await migration)).toEqual(["Add column cap.size", "Add column jar.size"]);
      });
    });
  },
);

describeOn(
  TARGETS.filter(({ dialect }) => dialect === "postgres"),
  "indexes and foreign keys on a filled table",
  (target) => {
    const at = useDatabase(target);
    const Lid = resource("Lid");
    const jar = (members = {}, options = {}) => [
      Lid,
      resource("Jar", { name: Text({ search: true }), lidId: Integer({ optional: true }), ...members }, options),
    ];
    const UNIQUE = jar({ name: Text({ unique: true }) });
    const DUPLICATE = "insert into jar (name) values ('n1')";
    const statementsOf = ({ changes }: { changes: readonly { statements: readonly string[] }[] }) =>
      changes.flatMap(({ statements }) => statements);

    async function fill(schema = jar()) {
      await at.start(schema);
      await at.sql("insert into jar (name) select 'n' || n from generate_series(1, 1000) n");
    }
    /** Another program runs `statement` just before the first DDL that contains `text`. */
    function racing(text: string, statement: string) {
      let done = false;
      return intercepted(at.db, (ddl) => !done && ddl?.includes(text) && ((done = true), at.sql(statement)));
    }

    test("are built concurrently, before the transaction where their columns allow", async () => {
      await fill();
      const members = {
        title: Text({ search: true, unique: true, renamedFrom: "name" }),
        code: Text({ optional: true, unique: true }),
        cap: BelongsTo(() => Lid, { optional: true }),
      };
      const statements = statementsOf(
        await at.settle([
          Lid,
          resource("Jar", { ...members, lidId: Integer({ optional: true }) }, { searchIndex: true }),
        ]),
      );
      expect(statements[0]).toMatch(/^create unique index concurrently "jar_title_hu\w+" on "jar" \("name"\)/);
      const builds = statements.filter((text) => /^create (unique )?index/.test(text));
      expect(builds.map((text) => text.includes(" concurrently "))).toEqual([true, true, true, true, true]);
      expect(statements.filter((text) => /not valid$|validate constraint/.test(text))).toHaveLength(2);
      const { indexes, foreignKeys } = await at.table("jar");
      expect([
        indexes.map(({ invalid }) => invalid ?? false),
        foreignKeys.map(({ unvalidated }) => unvalidated ?? false),
      ]).toEqual([[false, false, false, false, false], [false]]);
    });

    if (target.driver === "embedded") return;

    test("a duplicate that arrives after the plan is reported, and nothing is left of the run", async () => {
      await fill();
      const before = await at.snapshot();
      const schema = jar({ name: Text({ unique: true }), size: Integer({ optional: true }) });
      await expect(at.migrate(schema, {}, racing("concurrently", DUPLICATE))).rejects.toThrow(
        /Add a unique key on jar.name.*Nothing was changed. Some rows break the new rule/s,
      );
      expect(await at.snapshot()).toEqual(before);
    });

    test("writes pass a build that waits for an older transaction, and the next run mends what it leaves", async () => {
      await fill();
      await whileHeld(at, "update jar set lid_id = 1 where id = 1", async (_, other) => {
        const writes: Promise<unknown>[] = [];
        const write = () => writes.push(other.execute(raw("insert into jar (name) values ('meanwhile')")));
        const log = jsonLog((line) => line.includes("older transaction") && write());
        await expect(at.migrate(UNIQUE, { lockWaitMs: 200, log })).rejects.toThrow(
          /held by pid \d+.*could not be dropped, and is left to the next run/s,
        );
        expect(await Promise.all(writes)).toHaveLength(1);
      });
      expect((await at.table("jar")).indexes).toMatchObject([{ invalid: true }]);
      expect(descriptionsOf(await at.settle(UNIQUE))).toEqual([
        expect.stringContaining("Drop the unfinished index"),
        "Add a unique key on jar.name",
      ]);
      await expect(at.sql(DUPLICATE)).rejects.toMatchObject({ kind: "unique" });
    });

    if (target.driver !== "tcp") return;

    test("an index that was built first goes again when the transaction fails", async () => {
      await fill(jar({ note: Text({ default: "no JSON" }) }));
      const schema = jar({ name: Text({ unique: true }), note: Json() });
      await at.refuses(schema, "Nothing was changed.", { allowDataLoss: true });
    });

    test("a build that a killed run left going is waited for, and not made twice", async () => {
      await fill();
      const [build] = statementsOf(await at.migrate(UNIQUE, { plan: true }));
      await whileHeld(at, "update jar set lid_id = 1 where id = 1", async (release, other) => {
        const orphan = other.define(build);
        while ((await at.table("jar")).indexes.length === 0);
        const log = jsonLog((line) => line.includes("an earlier run began") && release());
        expect((await at.migrate(UNIQUE, { log, lockWaitMs: 500 })).changes).toEqual([]);
        await orphan;
      });
    });

    test("a unique key that is replaced has no gap, even if the run is killed after the build", async () => {
      await fill(UNIQUE);
      const caseless = jar({ name: Text({ unique: true, ignoreCase: true }) });
      const dying = intercepted(at.db, (ddl) => ddl?.startsWith("drop index") && Promise.reject(new Error("killed")));
      await expect(at.migrate(caseless, {}, dying)).rejects.toThrow("killed");
      expect((await at.table("jar")).indexes).toHaveLength(2);
      expect(descriptionsOf(await at.settle(caseless)).map((text) => text.split(" ")[0])).toEqual(["Drop", "Rename"]);
      expect((await at.table("jar")).indexes).toMatchObject([{ unique: true, lowered: ["name"] }]);
    });

    test("a row that breaks a new foreign key at the last moment is found again by the next run", async () => {
      await fill();
      const related = [Lid, resource("Jar", { name: Text(), lid: BelongsTo(() => Lid, { optional: true }) })];
      const orphaning = racing("lock table", "update jar set lid_id = 9 where id = 1");
      await expect(at.migrate(related, {}, orphaning)).rejects.toThrow("Check the foreign key from jar.lid_id");
      await at.refuses(related, 'has no record for 1 row, such as "9"');
      expect((await at.start(related)).warnings).toEqual([expect.stringContaining("has no record for 1 row")]);
      await at.sql("update jar set lid_id = null");
      expect(descriptionsOf(await at.settle(related))).toEqual(["Check the foreign key from jar.lid_id"]);
    });

    describeUnless(pgbouncerLack(), "behind PgBouncer", () => {
      test("the holder is named, and indexes are built", async () => {
        await fill();
        const pooler = await startPgbouncer(at.database.url!);
        const pooled = await openDatabase(readSettings({ DATABASE_URL: pooler.url }).database, at.parts.log);
        const schema = jar({ name: Text({ unique: true }), size: Integer({ optional: true, index: true }) });
        try {
          await whileHeld(at, "select 1 from jar", () =>
            expect(at.migrate(schema, briefly, pooled)).rejects.toThrow(/held by pid/),
          );
          expect((await at.table("jar")).indexes).toEqual([]);
          expect(
            statementsOf(await at.migrate(schema, {}, pooled)).filter((text) => text.includes("concurrently")),
          ).toHaveLength(2);
        } finally {
          await pooled.close();
          await pooler.stop();
        }
      });
    });

    test.each(["new", "existing"])(
      "a start goes ahead without a plain index, on a %s column, that it cannot finish",
      async (age) => {
        await fill(age === "new" ? undefined : jar({ size: Integer({ optional: true }) }));
        const schema = jar({ size: Integer({ optional: true, index: true }) });
        await whileHeld(at, "declare report cursor for select * from lid", async () => {
          const { warnings } = await at.start(schema, { lockWaitMs: 200 });
          expect(warnings).toEqual([expect.stringContaining('"Add an index on jar.size" was not done. Gave up')]);
        });
        expect(descriptionsOf(await at.start(schema)).at(-1)).toBe("Add an index on jar.size");
      },
    );
  },
);
