import { randomBytes } from "node:crypto";
import { afterAll, beforeAll, expect, test } from "@jest/globals";
import { BelongsTo, defineApp, Id, Integer, ManyToMany, rows, Text } from "haricot";
import { Role } from "../../schema/role.js";
import { User } from "../../schema/user.js";
import { resource } from "../migrations/support.js";
import { type Client, startApi, useApi } from "../support/api.js";
import { describeOn, TARGETS } from "../support/databases.js";
import { administer } from "../support/servers.js";
import { otherSchemas, ownSchemaOf } from "./support.js";

const open = { history: true, access: { read: "USER", write: "USER", delete: "USER" } };
const Tag = resource("Tag", {}, open);
const Shop = resource(
  "Shop",
  { id: Id({ assigned: true }), parentId: Integer({ optional: true }), tags: ManyToMany(() => Tag) },
  open,
);
const Shelf = resource("Shelf", { shop: BelongsTo(() => Shop, { onDelete: "cascade" }) }, open);
const mine = rows<any>("USER", (user) => ({ author: { eq: user.username } }));
const Review = resource(
  "Review",
  { author: Text(), shopId: Integer({ optional: true }) },
  { access: { read: [mine, "ADMIN"] } },
);
const Kiosk = resource("Kiosk", { signId: Integer({ optional: true }) }, open);
const app = defineApp({
  resources: [Shop, Shelf, Tag, Review, Kiosk, User, Role],
  roles: { USER: [] },
  accounts: { resource: User },
});

describeOn(TARGETS, "what the database does by itself on a delete", (target) => {
  const { stock, drop } = otherSchemas(target, "stock");
  // First, since it refers to the suite's own database.
  afterAll(drop);
  const api = useApi(target, app);
  const isMysql = target.dialect === "mysql";
  const bytes = isMysql ? "binary(2)" : "bytea";
  const code = (hex: string) => (isMysql ? `x'${hex}'` : `'\\x${hex}'`);
  let clerk: Client;
  async function run(...statements: string[]) {
    for (const statement of statements) await api.runtime.engine.db.define(statement);
  }
  const dryRun = async (ids: number[], client: Client = api.admin, path = "shops") =>
    (await client.get(`/api/-/dry-run/delete/${path}?${ids.map((id) => `id=${id}`).join("&")}`)).body;
  const inTable = (table: string, count: number, cleared: string[] | null = null) => ({
    resource: null,
    table,
    cleared,
    count,
  });
  const sorted = (found: any[]) => found.toSorted((a, b) => JSON.stringify(a).localeCompare(JSON.stringify(b)));
  const count = async (from: string) =>
    Number(((await api.run(`select concat(count(*)) as c0 from ${from}`)) as any)[0][0]);

  beforeAll(async () => {
    const own = ownSchemaOf(target, api.database.url);
    const toBin = `references ${stock}.bin (shelf_id, code)`;
    await run(
      `create schema ${stock}`,
      `create table ${stock}.bin (shelf_id int, code ${bytes}, primary key (shelf_id, code),
        foreign key (shelf_id) references ${own}.shelf (id) on delete cascade)`,
      `create table movement (shop_id int, shelf_id int, code ${bytes}, foreign key (shelf_id, code) ${toBin} on delete cascade,
        foreign key (shop_id) references shop (id) on delete cascade)`,
      `create table sticker (shelf_id int, code ${bytes}, foreign key (shelf_id, code) ${toBin} on delete set null)`,
      `create table audit (shelf_id int, code ${bytes}, foreign key (shelf_id, code) ${toBin})`,
      `create table thread (id int primary key, shop_id int, reply_to int, foreign key (shop_id) references shop (id) on delete cascade,
        foreign key (reply_to) references thread (id) on delete cascade)`,
      "create table tag_vote (shop_id int, tag_id int, foreign key (shop_id, tag_id) references shop_tag (shop_id, tag_id) on delete cascade)",
      "alter table review add foreign key (shop_id) references shop (id) on delete set null",
      "alter table shop add foreign key (parent_id) references shop (id)",
      "insert into shop (id, parent_id) values (1, null), (2, null), (3, null), (4, 3), (5, null)",
      "insert into shelf (id, shop_id) values (1, 1), (2, 1), (3, 2)",
      `insert into ${stock}.bin values (1, ${code("ff01")}), (1, ${code("fe01")}), (2, ${code("ff01")}), (3, ${code("ff01")})`,
      `insert into movement values (1, 1, ${code("ff01")}), (1, 1, ${code("ff01")}), (null, 1, ${code("fe01")}), (2, 3, ${code("ff01")})`,
      `insert into sticker values (2, ${code("ff01")})`,
      `insert into audit values (3, ${code("ff01")}), (3, ${code("ff01")})`,
      "insert into thread values (1, 1, null), (2, null, 1), (3, null, 2), (4, null, null)",
      "insert into tag (id) values (1)",
      "insert into shop_tag (shop_id, tag_id) values (1, 1)",
      "insert into tag_vote values (1, 1)",
      "insert into review (author, shop_id) values ('clerk', 1), ('other', 1)",
    );
    clerk = await api.addUser("clerk", "USER");
  });

  test("another account is told of the records that it may read, and nothing of whether there are more", async () => {
    const rest = { columns: false, foreignKeys: true, counted: false };
    const own = { resource: "reviews", table: null, cleared: ["shopId"], count: 1 };
    expect((await dryRun([1], clerk)).undeclared).toEqual({ ...rest, rows: [own] });
    expect((await dryRun([5], clerk)).undeclared).toEqual({ ...rest, rows: [] });
    expect((await dryRun([5])).undeclared).toEqual({ ...rest, rows: [], counted: true });
  });

  test("a key that refuses shows beforehand, however deep, and is named to an administrator only", async () => {
    const query =
      '{ deleteDryRun(resource: "shops", ids: [2, 5]) { deletable refused { id message certain undeclared { table count } } } }';
    const refusal = (who: string, undeclared: object[]) => ({
      deletable: ["5"],
      refused: [
        {
          id: "2",
          message: expect.stringContaining(`${who} still refer to what would go with it`),
          certain: true,
          undeclared,
        },
      ],
    });
    expect((await api.admin.graphql(query)).data.deleteDryRun).toEqual(
      refusal("rows of the table audit", [{ table: "audit", count: 2 }]),
    );
    expect((await clerk.graphql(query)).data.deleteDryRun).toEqual(refusal("records that you may not see", []));
    expect((await api.admin.delete("/api/shops/2")).status).toBe(409);
  });

  test("a refusal is not certain where a trigger may clear the way", async () => {
    const clear = "delete from audit where shelf_id = old.id";
    const trigger = "create trigger tidy before delete on shelf for each row";
    if (isMysql) await run(`${trigger} ${clear}`);
    else
      await run(
        `create function tidy() returns trigger language plpgsql as 'begin ${clear}; return old; end'`,
        `${trigger} execute function tidy()`,
      );
    expect((await dryRun([2])).refused).toMatchObject([{ id: 2, certain: false }]);
    expect((await api.admin.delete("/api/shops/2")).status).toBe(204);
  });

  test("records that refer to each other by such a key are put in an order that works", async () => {
    expect((await dryRun([3])).refused).toMatchObject([{ undeclared: [{ resource: "shops", count: 1 }] }]);
    expect(await dryRun([3, 4])).toMatchObject({ deletable: [4, 3], refused: [] });
  });

  (target.driver === "tcp" ? test : test.skip)(
    "where the database's account may not read a table, the count is not passed off as whole",
    async () => {
      const account = `haricot_test_${randomBytes(4).toString("hex")}`;
      const own = ownSchemaOf(target, api.database.url);
      await run(
        `create user ${account} ${isMysql ? "identified by" : "password"} 'secret'`,
        `grant all on ${isMysql ? `${own}.*` : "all tables in schema public"} to ${account}`,
        ...(isMysql ? [`grant insert on ${stock}.* to ${account}`] : []),
      );
      const url = Object.assign(new URL(api.database.url!), { username: account, password: "secret" }).href;
      const limited = await startApi({ env: { DATABASE_URL: url }, drop: async () => {} }, app);
      try {
        const { undeclared } = await dryRun([1], await limited.signIn("admin"));
        expect(undeclared).toMatchObject({ counted: false, rows: expect.arrayContaining([inTable("thread", 3)]) });
      } finally {
        await limited.stop();
        if (!isMysql) await run(`drop owned by ${account}`);
        await administer(target.dialect, `drop user ${account}`);
      }
    },
  );

  test("an administrator gets each table's count, and the delete does just that", async () => {
    const { undeclared, sideEffects } = await dryRun([1, 5]);
    const deleted = [inTable(`${stock}.bin`, 3), inTable("movement", 3), inTable("thread", 3), inTable("tag_vote", 1)];
    const cleared = [
      inTable("sticker", 1, ["shelf_id", "code"]),
      { resource: "reviews", table: null, cleared: ["shopId"], count: 2 },
    ];
    expect([sorted(undeclared.rows), undeclared.counted]).toEqual([sorted([...deleted, ...cleared]), true]);
    expect(sideEffects).toEqual([{ resource: "shelves", relation: null, count: 2, restorable: true }]);

    const counts = () => Promise.all(deleted.map(({ table }) => count(table)));
    const before = await counts();
    expect((await api.admin.delete("/api/shops/1")).status).toBe(204);
    expect((await counts()).map((left, at) => before[at] - left)).toEqual(deleted.map((one) => one.count));
    expect([await count("sticker where code is null"), await count("review where shop_id is null")]).toEqual([1, 2]);
  });

  test("no restore is promised for a record that points to a row which goes for good", async () => {
    await run(
      "create table sign (id int primary key, kiosk_id int, foreign key (kiosk_id) references kiosk (id) on delete cascade)",
      "alter table kiosk add foreign key (sign_id) references sign (id) on delete set null",
      "insert into kiosk (id) values (1), (2)",
      "insert into sign values (1, 1), (2, 2)",
      "update kiosk set sign_id = 1 where id = 1",
    );
    expect((await dryRun([1, 2], api.admin, "kiosks")).restorableBy).toEqual({ you: 1, others: 0, nobody: 1 });
    const restored = [];
    for (const id of [1, 2]) {
      expect((await api.admin.delete(`/api/kiosks/${id}`)).status).toBe(204);
      restored.push((await api.admin.post(`/api/kiosks/${id}/restore`)).status);
    }
    expect(restored).toEqual([422, 200]);
  });
});
