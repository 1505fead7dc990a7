import { randomUUID } from "node:crypto";
import { expect, test } from "@jest/globals";
import { BelongsTo, BigInteger, Id, Integer, ManyToMany, Text, Uuid } from "haricot";
import { withLease } from "../../engine/db/lease.js";
import { prepareDatabase } from "../../engine/prepare-database.js";
import { SAMPLE_WITHOUT_DATA } from "../support/api.js";
import { describeOn, TARGETS } from "../support/databases.js";
import { aroundData, connect, intercepted, resource, useDatabase } from "./support.js";

const OldTag = resource("Tag");
const OLD = [
  OldTag,
  resource("Spare"),
  resource("Jar", {
    name: Text({ unique: true }),
    size: Integer(),
    note: Text(),
    junk: Text(),
    tag: BelongsTo(() => OldTag),
    tags: ManyToMany(() => OldTag),
  }),
];
const Tag = resource("Tag", { id: Id({ type: "bigint" }) });
const members = {
  title: Text({ unique: true, renamedFrom: "name" }),
  size: BigInteger({ index: true }),
  note: Text({ max: 2 }),
  token: Uuid({ default: randomUUID, unique: true }),
  tag: BelongsTo(() => Tag, { onDelete: "cascade" }),
  tags: ManyToMany(() => Tag),
};
const Pot = resource("Pot", members, { renamedFrom: "Jar" });
const NEW = [Tag, Pot, resource("Lid", { pot: BelongsTo(() => Pot) })];

describeOn(TARGETS, "interrupted and racing runs", (target) => {
  const at = useDatabase(target);
  const consent = { allowDataLoss: true };

  async function fillOld() {
    await at.empty();
    await at.start(OLD);
    await at.sql(
      "insert into tag values (1)",
      "insert into jar values (1, 'a', 7, 'long', 'x', 1)",
      "insert into jar_tag values (1, 1)",
    );
  }

  /** Runs until `dies` says so. From then on nothing is written, as when the process is killed. */
  async function runUntil(dies: (ddl?: string) => boolean): Promise<boolean> {
    let dead = false;
    const dying = intercepted(at.db, (ddl) => {
      if ((dead ||= dies(ddl))) throw new Error("killed");
    });
    await at.migrate(NEW, consent, dying).catch((error) => expect(error.message).toBe("killed"));
    await at.sql("update haricot_lease set expires_at = 0");
    return dead;
  }

  test("a run that is split for a data migration keeps the foreign keys meanwhile, and ends alike", async () => {
    await fillOld();
    await at.migrate(NEW, consent);
    const wanted = await at.tables();
    await fillOld();
    const meanwhile = async () => {
      expect(await at.rows("pot", "title", "note", "junk")).toEqual([["a", "long", "x"]]);
      for (const name of ["pot", "pot_tag", "lid"]) expect((await at.table(name)).foreignKeys).not.toEqual([]);
    };
    await at.migrate(NEW, { ...consent, ...aroundData(meanwhile) });
    expect(await at.tables()).toEqual(wanted);
  });

  test("a killed run finishes on the next", async () => {
    await fillOld();
    const { changes } = await at.migrate(NEW, consent);
    const wanted = await at.tables();
    await fillOld();
    const old = await at.snapshot();

    if (target.dialect === "postgres") {
      expect(await runUntil((ddl) => ddl === changes.at(-1)!.statements.at(-1))).toBe(true);
      expect(await at.snapshot()).toEqual(old);
    } else {
      // Each run dies just after a statement, before it can note that down; over TCP after every single one.
      const stride = target.driver === "tcp" ? 1 : 12;
      let runs = 0;
      for (let made = 0; await runUntil((ddl) => (ddl ? ++made : made) >= stride && !ddl); made = 0) {
        expect(++runs).toBeLessThan(2 * changes.length);
      }
      expect(runs).toBeGreaterThanOrEqual(Math.floor(changes.length / stride) - 1);
    }

    await at.settle(NEW, consent);
    expect(await at.tables()).toEqual(wanted);
    const kept = { title: "a", size: "7", note: "lo", tagId: "1", tagIds: ["1"], token: expect.any(String) };
    expect(await at.records(NEW).get(Pot, 1)).toMatchObject(kept);
    const history = await at.rows("haricot_migration", "id", "description", "applied_at");
    expect(history.filter(([, , appliedAt]) => appliedAt === null)).toEqual([]);
    expect(history.filter(([, description]) => description === "Rename table jar to pot")).toHaveLength(1);
  });

  test("a holder that stalled and lost its lease is stopped", async () => {
    const stalled = withLease(at.db, "job", async (lease) => {
      await at.sql("update haricot_lease set expires_at = 0");
      expect(await withLease(at.db, "job", async () => "taken over")).toBe("taken over");
      await lease.renew();
    });
    await expect(stalled).rejects.toThrow('another took over its "job" lock');
  });

  if (target.dialect === "mysql") {
    test("going back after a killed run puts the foreign keys back, and records no change that was not made", async () => {
      await fillOld();
      await runUntil((ddl) => ddl !== undefined && ddl.includes("rename to"));
      await at.settle(OLD);
      expect((await at.rows("haricot_migration", "description")).flat()).not.toContain("Rename table jar to pot");
      await expect(at.sql("delete from tag")).rejects.toMatchObject({ kind: "foreignKey" });
    });

    test("after a run killed halfway, the old version says why it cannot start, and migrate takes it back", async () => {
      await fillOld();
      await runUntil((ddl) => ddl !== undefined && ddl.includes("modify column"));
      await at.refuses(OLD, "The table jar is now called pot.", { mode: "start" });

      // That may be killed as well, between two renames.
      const dying = intercepted(at.db, (ddl) => ddl?.includes("rename column") && Promise.reject(new Error("killed")));
      await expect(at.migrate(OLD, consent, dying)).rejects.toThrow("killed");
      await at.settle(OLD, { mode: "start" });
      expect(await at.records(OLD).get(OLD[2], 1)).toMatchObject({ name: "a", size: 7, note: "long", tagIds: [1] });
    });

    test("a killed run's last statement may end while the next run is under way", async () => {
      await at.start([resource("Jar")]);
      const racing = intercepted(at.db, (ddl) => ddl?.includes("add column `size`") && at.db.define(ddl));
      const schema = [resource("Jar", { size: Integer({ index: true }) })];
      const { changes } = await at.migrate(schema, {}, racing);
      expect(changes.map(({ description }) => description)).toEqual([
        "Add column jar.size",
        "Add an index on jar.size",
      ]);
      expect((await at.migrate(schema)).outcome).toBe("upToDate");
    });
  }

  // One process at a time opens an embedded database.
  if (target.driver === "embedded") return;

  test("four instances that start at once make one migration and one administrator", async () => {
    const instances = await Promise.all([1, 2, 3, 4].map(() => connect(at.database)));
    const results = await Promise.all(
      instances.map(({ parts }) => prepareDatabase({ ...parts, app: SAMPLE_WITHOUT_DATA }, { mode: "start" })),
    ).finally(() => Promise.all(instances.map(({ close }) => close())));
    expect(results.map(({ report }) => report.outcome).toSorted()).toEqual([
      "applied",
      "upToDate",
      "upToDate",
      "upToDate",
    ]);
    expect(results.filter(({ admin }) => admin)).toHaveLength(1);
    expect(await at.rows("users", "username")).toEqual([["admin"]]);
    expect(await at.rows("user_role", "name")).toHaveLength(4);
    expect(await at.rows("haricot_lease", "name")).toEqual([]);
  });

  if (target.dialect === "postgres") {
    test("it gives up on a table that another program is holding, and changes nothing", async () => {
      await at.start([resource("Jar")]);
      await at.db.transaction(async (other) => {
        await other.define("lock table jar in access share mode");
        const schema = [resource("Jar", { size: Integer() })];
        await at.refuses(schema, "If another program is holding the table", { lockWaitMs: 50 });
      });
    });
  }
});
