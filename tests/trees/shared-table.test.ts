// Tables that another application writes too: no foreign key, 0 for no parent, and whatever cycles it has left.
import { afterAll, beforeAll, expect, test } from "@jest/globals";
import { anyone, BelongsTo, defineApp, Id, Resource, Text } from "haricot";
import { LIMITS } from "../../engine/model/limits.js";
import { connect, type Connection } from "../migrations/support.js";
import { type Api, startApi } from "../support/api.js";
import { describeOnInRelease, TARGETS } from "../support/databases.js";
import { CYCLE, namesOf } from "./app.js";

const access = { read: anyone, write: anyone, delete: anyone };

@Resource({ existing: true, tree: { parent: "parent", rootParent: 0 }, access })
class Dept {
  @Id({ assigned: true }) id!: number;
  @Text() name!: string;
  @BelongsTo(() => Dept, { optional: true }) parent?: Dept;
}

/** A root is its own parent. */
@Resource({ existing: true, tree: "parent", access })
class Place {
  @Id({ type: "text", assigned: true }) id!: string;
  @BelongsTo(() => Place) parent!: Place;
}

describeOnInRelease(TARGETS, "a tree in another application's table", (target) => {
  let old: Connection;
  let api: Api;
  const listed = async (query: string) => namesOf((await api.guest.get(`/api/depts?${query}`)).body.data).join(" ");
  const path = async (id: number) =>
    namesOf((await api.guest.get(`/api/depts/${id}?include=_ancestors`)).body._ancestors);
  const move = (id: number, parentId: number | null) => api.guest.patch(`/api/depts/${id}`, { parentId });

  beforeAll(async () => {
    old = await connect(await target.create());
    await old.sql(
      "create table dept (id int primary key, name varchar(20) not null, parent_id bigint not null)",
      "create index dept_parent on dept (parent_id)",
      `insert into dept values (1, 'top', 0), (2, 'child', 1), (3, 'orphan', 99), (4, 'own', 4), (5, 'owned', 4),
        (6, 'hen', 7), (7, 'egg', 6), (8, 'chick', 7), (9, 'lone', 9)`,
      "create table place (id varchar(10) primary key, parent_id varchar(20) not null)",
      `insert into place values ('EU', 'EU'), ('DE', '${target.dialect === "mysql" ? "eu" : "EU"}'), ('BY', 'DE')`,
    );
    await old.db.close();
    api = await startApi(old.database, defineApp({ name: "Shared", resources: [Dept, Place] }));
  });
  afterAll(async () => {
    await api?.stop();
    await old?.database.drop();
  });

  test("a record is a root if its parent is 0, missing or itself", async () => {
    expect(await listed("filter[_isRoot]=true")).toBe("top orphan own lone");
    expect(await listed("filter[_hasChildren]=true")).toBe("top own hen egg");
    expect(await listed("filter[id][within]=4")).toBe("own owned");
    expect([await path(4), await path(5)]).toEqual([[], ["own"]]);
    expect((await api.guest.patch("/api/depts/4", { name: "own", parentId: 4 })).status).toBe(200);
  });

  test("a cycle is read once round, can be found, and can be mended", async () => {
    expect(await listed("filter[id][within]=6")).toBe("hen egg chick");
    expect([await path(6), await path(8)]).toEqual([["egg"], ["hen", "egg"]]);
    const lost = "filter[not][id][withinMatching][_isRoot]=true";
    expect(await listed(lost)).toBe("hen egg chick");
    expect((await move(9, 8)).status).toBe(200);
    expect((await move(6, 8)).body.errors.parentId).toMatch(CYCLE);
    expect((await move(6, 1)).status).toBe(200);
    expect(await listed(lost)).toBe("");
  });

  test("a root is stored as the other application has it", async () => {
    expect((await move(2, null)).body.parentId).toBe(0);
    expect([(await move(2, 1)).body.parentId, (await move(2, 0)).body.parentId]).toEqual([1, 0]);
    expect((await api.guest.post("/api/depts", { id: 20, name: "new" })).body.parentId).toBe(0);
    await api.guest.post("/api/depts/import", "id,name,parentId\n30,a,0\n31,b,\n", { "content-type": "text/csv" });
    expect(await listed("filter[id][gte]=30&filter[parentId]=0")).toBe("a b");
  });

  test("a record that others point to already cannot be created or restored below them", async () => {
    expect((await api.guest.post("/api/depts", { id: 99, name: "late", parentId: 3 })).body.errors.parentId).toMatch(
      CYCLE,
    );
    expect((await api.guest.post("/api/depts", { id: 21, name: "gone", parentId: 20 })).status).toBe(201);
    await api.guest.delete("/api/depts/21");
    await api.run("update dept set parent_id = 21 where id = 20");
    expect((await api.guest.post("/api/depts/21/restore")).text).toMatch(CYCLE);
    expect(await listed("filter[id][in]=21&filter[id][in]=99")).toBe("");
  });

  test("a text key is followed as its column compares it", async () => {
    const { body } = await api.guest.get("/api/places/BY?fields=_ancestors.id");
    expect(body._ancestors).toEqual([{ id: "EU" }, { id: "DE" }]);
    expect(await api.records.count(Place, { id: { within: "EU" } })).toBe(3);
    expect((await api.guest.patch("/api/places/EU", { parentId: "BY" })).body.errors.parentId).toMatch(CYCLE);
  });

  test("past the limit of depth a read fails, and is never cut short. A cycle is still refused", async () => {
    const [first, last] = [1_000, 1_000 + LIMITS.treeDepth];
    const chain = Array.from({ length: LIMITS.treeDepth + 1 }, (_, n) => `(${first + n}, 'link', ${first + n - 1})`);
    await api.run(`insert into dept values ${chain.join()}`);
    expect(await api.records.count(Dept, { id: { within: first + 1 } })).toBe(LIMITS.treeDepth);
    expect(await path(last - 1)).toHaveLength(LIMITS.treeDepth - 1);
    for (const query of [`?count=true&filter[id][within]=${first}`, `/${last}?include=_ancestors`])
      expect((await api.guest.get(`/api/depts${query}`)).body.detail).toMatch(/deeper than the limit of 1,?000 levels/);
    expect((await move(first, last)).body.errors.parentId).toMatch(CYCLE);
    expect((await move(last, first)).status).toBe(200);
  });
});
