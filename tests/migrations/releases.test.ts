import { expect, jest, test } from "@jest/globals";
import { Text } from "haricot";
import { SYSTEM_TABLES } from "../../engine/features.js";
import type { TableSpec } from "../../engine/db/tables.js";
import { describeOn, TARGETS } from "../support/databases.js";
import { OVER_TCP, resource, useDatabase } from "./support.js";

const text = (name: string, length: number) => ({ name, type: { kind: "varchar", length }, nullable: false }) as const;
const time = (name: string) => ({ name, type: { kind: "bigint" }, nullable: false }) as const;

/** As the first release made it. Databases hold it, so this copy never changes. */
const FIRST_SESSION_TABLE: TableSpec = {
  name: "haricot_session",
  columns: [
    text("token_hash", 64),
    text("user_id", 255),
    text("password_digest", 64),
    time("created_at"),
    time("expires_at"),
  ],
  primaryKey: ["token_hash"],
  indexes: [
    { columns: ["user_id"], unique: false },
    { columns: ["expires_at"], unique: false },
  ],
};
const first = { systemTables: [FIRST_SESSION_TABLE] };

describeOn(TARGETS, "releases and rollbacks", (target) => {
  const at = useDatabase(target);

  test("a later format is refused", async () => {
    await at.start([]);
    await at.sql("update haricot_migration set format_version = 99");
    await at.refuses([resource("Jar")], "format 99, and this release knows format 1. Upgrade Haricot.");
  });

  test("with skipIfSuperseded, old code leaves a newer schema alone and says what it lacks", async () => {
    const rollback = { skipIfSuperseded: true, afterwards: jest.fn(async () => {}) };
    const old = [resource("Jar", { name: Text() })];
    await at.start(old, rollback);
    await at.start([resource("Jar", { name: Text({ unique: true }), size: Text() })], rollback);
    const before = await at.snapshot();
    expect(await at.start(old, rollback)).toMatchObject({ outcome: "superseded", warnings: [] });
    expect(await at.snapshot()).toEqual(before);
    expect(rollback.afterwards).toHaveBeenCalledTimes(3);

    await at.start([resource("Jar", { title: Text({ renamedFrom: "name" }), size: Text() })], rollback);
    expect((await at.start(old, rollback)).warnings).toEqual([expect.stringContaining("needs jar.name")]);

    // Going back on purpose puts the old schema in force again.
    await at.migrate(old, { allowDataLoss: true });
    expect((await at.start(old, rollback)).outcome).toBe("upToDate");
  });
});

describeOn(OVER_TCP, "Haricot's own tables", (target) => {
  const at = useDatabase(target);

  test("the first release's own tables, with rows, reach this release's at start", async () => {
    await at.start([], first);
    await at.sql("insert into haricot_session values ('a', '1', 'b', 1, 2)");
    expect((await at.settle([], { mode: "start", systemTables: SYSTEM_TABLES })).warnings).toEqual([]);
    for (const { name, columns } of SYSTEM_TABLES) {
      const live = (await at.table(name)).columns.map((column) => column.name);
      expect(live).toEqual(expect.arrayContaining(columns.map((column) => column.name)));
    }
  });

  test("own tables gain tables, columns and indexes at start, and an earlier release leaves those alone", async () => {
    await at.start([], first);
    await at.sql(
      "insert into haricot_session values ('a', '1', 'b', 1, 2)",
      // As after a restore without comments.
      target.dialect === "mysql"
        ? "alter table haricot_session comment ''"
        : "comment on table haricot_session is null",
    );
    const { columns, indexes } = FIRST_SESSION_TABLE;
    const later: TableSpec[] = [
      {
        ...FIRST_SESSION_TABLE,
        columns: [...columns.with(2, text("password_digest", 128)), { ...text("kind", 9), default: "cookie" }],
        indexes: [...indexes, { columns: ["kind", "token_hash"], unique: true }],
      },
      { name: "haricot_later", columns: [time("id")], primaryKey: ["id"], indexes: [] },
    ];
    expect((await at.settle([], { mode: "start", systemTables: later })).changes).toHaveLength(4);
    expect(await at.rows("haricot_session", "kind")).toEqual([["cookie"]]);
    expect(await at.migrate([], { ...first, allowDataLoss: true })).toMatchObject({ changes: [], warnings: [] });
  });
});
