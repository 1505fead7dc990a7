// Every way to write a parent, and every place that takes a filter.
import { expect, test } from "@jest/globals";
import { defineApp } from "haricot";
import { useApi } from "../support/api.js";
import { describeOnInRelease, TARGETS } from "../support/databases.js";
import { Asset, CYCLE, DECLARATION, Folder, moving, namesOf, plant, Unit, User, where } from "./app.js";

describeOnInRelease(TARGETS, "a tree, by every way in", (target) => {
  const api = useApi(target, defineApp({ ...DECLARATION, webhooks: true }));
  const refused = (name = "parentId") => ({ errors: { [name]: expect.stringMatching(CYCLE) } });
  const listed = async (query: string) => namesOf((await api.admin.get(`/api/units?sort=name&${query}`)).body.data);

  test("a hook, an upsert and custom code cannot make a cycle", async () => {
    await api.records.createMany(Folder, [
      { id: "a", note: "first" },
      { id: "b/c", parentId: "a" },
    ]);
    expect((await api.admin.patch("/api/folders/a", { note: "under b/c" })).body).toMatchObject(refused());
    const upserted = await api.admin.post("/api/folders?upsert=note", { id: "a", note: "first", parentId: "b/c" });
    expect(upserted.body).toMatchObject(refused());
    await expect(api.records.update(Folder, "a", { parentId: "a" })).rejects.toThrow(CYCLE);
    expect(await api.records.count(Folder, { id: { within: "a" } })).toBe(2);
  });

  test("nor can an action, alone or on many", async () => {
    const { a, b, c } = await plant(api, { a: { b: {} }, c: {} });
    expect((await api.admin.post(`/api/units/${a}/actions/move`, { to: b })).body).toMatchObject(refused());
    const { text } = await api.admin.post("/api/units/actions/move", { ids: [a, c], input: { to: b } });
    expect(text).toMatch(CYCLE);
    expect((await api.records.get(Unit, a!))?.parentId).toBeNull();
  });

  test("nor nested children, or a new record of the same batch", async () => {
    const { a, b } = await plant(api, { a: { b: {} } });
    const nested = await api.admin.patch(`/api/units/${a}`, { parentId: b, units: [{ id: b, name: "renamed" }] });
    expect(nested.body).toMatchObject(refused());
    const create = { op: "create", resource: "units", ref: "new", data: { name: "new", parentId: b } };
    const { body } = await api.admin.post("/api/batch", { operations: [create, moving(a, { ref: "new" })] });
    expect(body).toMatchObject(refused("operations.1.parentId"));
    expect(await listed(`filter[id][within]=${a}`)).toEqual(["a", "b"]);
  });

  test("nor the accounts, whose writes have a guard", async () => {
    const [ann, bob] = [(await api.addUser("ann")).user.id, (await api.addUser("bob")).user.id];
    const under = (id: number, bossId: number) => ({ op: "update", resource: "users", id, data: { bossId } });
    const { body } = await api.admin.post("/api/batch", { operations: [under(ann, bob), under(bob, ann)] });
    expect(body).toMatchObject(refused("operations.1.bossId"));
  });

  test("nor going back in a record's history", async () => {
    const { a, b } = await plant(api, { a: { b: {} } });
    await api.admin.post("/api/batch", { operations: [moving(b, null), moving(a, b)] });
    const created = (await api.admin.get(`/api/units/${b}/history`)).body.data.at(-1);
    expect((await api.admin.post(`/api/units/${b}/revert`, { change: created.id })).body).toMatchObject(refused());
  });

  test("an import names the line that closes a cycle, and can swap a parent with its child", async () => {
    const { a, b } = await plant(api, { a: { b: {} } });
    const send = (text: string) => api.admin.post("/api/units/import", text, { "content-type": "text/csv" });
    const { status, text } = await send(`id,parentId\n${b},${a}\n${a},${b}\n`);
    expect([status, text]).toEqual([422, expect.stringMatching(CYCLE)]);
    expect(text).toMatch(/"line":3|[Ll]ine 3/);
    expect((await send(`id,parentId\n${a},${b}\n${b},\n`)).status).toBe(200);
    expect((await api.records.get(Unit, a!))?.parentId).toBe(b);
    const ring = await api.admin.post("/api/folders/import", "id,parentId\nx,y\ny,x\n", { "content-type": "text/csv" });
    expect(ring.text).toMatch(CYCLE);
  });

  test("a deleted subtree is restored whole", async () => {
    const { a } = await plant(api, { a: { b: { c: {} } } });
    await api.admin.delete(`/api/units/${a}`);
    expect((await api.admin.post(`/api/units/${a}/restore`)).status).toBe(200);
    expect(await listed(`filter[id][within]=${a}`)).toEqual(["a", "b", "c"]);
  });

  test("an archived record keeps its place for within, and leaves its children as roots", async () => {
    const { a, b, c } = await plant(api, { a: { b: { c: {} } } });
    expect((await api.admin.post(`/api/units/${b}/archive`)).status).toBe(200);
    expect(await listed(`filter[id][within]=${a}`)).toEqual(["a", "c"]);
    expect(await listed(`filter[id][within]=${a}&archived=all`)).toEqual(["a", "b", "c"]);
    expect(await listed(`filter[id][within]=${a}&filter[_isRoot]=true&filter[_hasChildren]=false`)).toEqual(["a", "c"]);
    const { body } = await api.admin.get(`/api/units/${c}?fields=_ancestors.name`);
    expect(body._ancestors).toEqual([
      { id: a, name: "a" },
      { id: b, name: "b", _archived: true },
    ]);
    const marks = "archived=all&fields=name,_archived,_isRoot&headings=labels";
    const { text } = await api.admin.get(`/api/units/export?filter[id][within]=${a}&${marks}`);
    expect(text.trim().split(/\r?\n/)).toEqual([
      "Name,_archived,_isRoot",
      "a,false,true",
      "b,true,false",
      "c,false,true",
    ]);
  });

  test("an action's when, groups and exports take it", async () => {
    const { Audited, inside, outside } = await plant(api, { Audited: { inside: {} }, outside: {} });
    const open = async (id?: number) => (await api.admin.get(`/api/units/${id}?fields=_actions`)).body._actions;
    expect(await open(inside)).toEqual(expect.arrayContaining(["audit", "prune"]));
    expect(await open(Audited)).not.toContain("prune");
    expect((await api.admin.post(`/api/units/${outside}/actions/audit`)).status).toBe(409);
    expect((await api.admin.post(`/api/units/${inside}/actions/audit`)).status).toBe(200);

    await api.records.createMany(
      Asset,
      [Audited, inside, outside].map((unitId, place) => ({ name: `asset ${place}`, unitId, worth: 10 ** place })),
    );
    const filter = `filter[unitId][within]=${Audited}`;
    expect((await api.admin.get(`/api/assets/groups?sum=worth&${filter}`)).body.data).toMatchObject([{ count: 2 }]);
    expect((await api.admin.get(`/api/assets/export?${filter}`)).text.match(/asset \d/g)).toEqual([
      "asset 0",
      "asset 1",
    ]);
  });

  test("a manager hears of records that enter and leave their subtree, and keeps a deleted one's history", async () => {
    const { own, leaves, goes, comes, far } = await plant(api, { own: { leaves: {}, goes: {} }, comes: {}, far: {} });
    const manager = await api.addUser("manager", "MANAGER");
    await api.records.update(User, manager.user.id, { unitId: own });
    const { next } = (await manager.get("/api/changes")).body;
    await api.records.update(Unit, leaves!, { parentId: far });
    await api.records.update(Unit, comes!, { parentId: own });
    await api.records.update(Unit, far!, { name: "further" });
    await api.records.delete(Unit, goes!);
    const { data } = (await manager.get(`/api/changes?after=${next}`)).body;
    expect(data.map(({ action, id }: any) => [action, id])).toEqual([
      ["delete", leaves],
      ["update", comes],
      ["delete", goes],
    ]);
    expect((await manager.get(`/api/units/${goes}/history`)).body.data).toHaveLength(2);
    expect((await manager.get(`/api/units/${leaves}/history`)).status).toBe(404);
  });

  test("a webhook's filter takes it", async () => {
    const { own, child, far } = await plant(api, { own: { child: {} }, far: {} });
    const events = ["units.update", "units.delete"];
    // No worker runs, so nothing is sent.
    const hook = await api.admin.post("/api/-/webhooks", {
      url: "https://receiver.invalid/",
      events,
      filter: { id: { within: own } },
    });
    expect(hook.body).toMatchObject({ events });
    await api.records.update(Unit, far!, { name: "further" });
    await api.records.update(Unit, child!, { name: "renamed" });
    await api.records.delete(Unit, child!);
    const { data } = (await api.admin.get(`/api/-/webhooks/${hook.body.id}/deliveries`)).body;
    expect(data.map(({ type }: any) => type).toSorted()).toEqual(events.toSorted());
  });

  test("a wrong request says what is wrong", async () => {
    const problem = async (query: string) => (await api.admin.get(`/api/${query}`)).body.detail;
    expect(await problem("assets?filter[id][within]=1")).toMatch(/"within" is not an operator/);
    expect(await problem("units?filter[id][within]=1,2")).toMatch(/Repeat the parameter/);
    expect(await problem("units?filter[_isRoot][gt]=true")).toMatch(/eq, ne/);
    expect(await problem("units?fields=_ancestors")).toMatch(/include=_ancestors/);
    expect(await problem("units?include[_ancestors][limit]=1")).toMatch(/whole path/);
    expect(await problem("assets?include=_ancestors")).toMatch(/no field/);
    expect(await problem(`units?${where({ id: { withinMatching: { id: { withinMatching: {} } } } })}`)).toMatch(
      /another/,
    );
  });

  test("a record that is sent back as it was read is accepted", async () => {
    const { b } = await plant(api, { a: { b: {} } });
    const { body } = await api.admin.get(`/api/units/${b}?fields=*,_isRoot,_hasChildren&include=_ancestors`);
    expect((await api.admin.patch(`/api/units/${b}`, body)).status).toBe(200);
  });

  test("only the ids of a tree get a comparison of their own in GraphQL", async () => {
    const { data } = await api.admin.graphql('{ __type(name: "AssetFilter") { inputFields { name type { name } } } }');
    const types = Object.fromEntries(data.__type.inputFields.map(({ name, type }: any) => [name, type.name]));
    expect(types).toMatchObject({ id: "IDComparison", unitId: "UnitTreeComparison" });
    expect(types).not.toHaveProperty("_isRoot");
  });
});
