import { expect, test } from "@jest/globals";
import { BelongsTo, defineApp, Id, Resource, Text } from "haricot";
import { useApi } from "../support/api.js";
import { describeOnInRelease, TARGETS } from "../support/databases.js";
import { addCompany, Company, DECLARATION } from "../tenants/app.js";
import { CYCLE, namesOf, OPEN } from "./app.js";

@Resource({ tree: "parent", access: OPEN })
class Team {
  @Id() id!: number;
  @Text() name!: string;
  @BelongsTo(() => Company, { stamp: "tenant" }) company?: Company;
  @BelongsTo(() => Team, { optional: true }) parent?: Team;
}

describeOnInRelease(TARGETS, "a tree, with tenants", (target) => {
  const api = useApi(target, defineApp({ ...DECLARATION, resources: [...DECLARATION.resources, Team] }));

  test("each tenant has a tree of its own, also where another application has joined two", async () => {
    const [north, south] = [(await addCompany(api, "north")).staff, (await addCompany(api, "south")).staff];
    const top = (await north.post("/api/teams", { name: "top" })).body.id;
    const middle = (await south.post("/api/teams", { name: "middle" })).body.id;
    const leaf = (await north.post("/api/teams", { name: "leaf" })).body.id;
    expect((await south.patch(`/api/teams/${middle}`, { parentId: top })).body.errors.parentId).toMatch(/There is no/);

    await api.run(`update team set parent_id = ${top} where id = ${middle}`);
    await api.run(`update team set parent_id = ${middle} where id = ${leaf}`);
    const within = `/api/teams?filter[id][within]=${top}`;
    expect(namesOf((await api.admin.get(within)).body.data)).toEqual(["top", "middle", "leaf"]);
    expect(namesOf((await north.get(within)).body.data)).toEqual(["top"]);
    expect((await south.get(within)).body.data).toEqual([]);
    for (const [client, ids] of [
      [north, [top, leaf]],
      [south, [middle]],
    ] as const) {
      const read = async (fields: string) => (await client.get(`/api/teams?fields=${fields}`)).body.data;
      expect(await read("_isRoot,_hasChildren")).toEqual(ids.map((id) => ({ id, _isRoot: true, _hasChildren: false })));
      expect(await read("_ancestors.name")).toEqual(ids.map((id) => ({ id, _ancestors: [] })));
    }
    expect((await north.patch(`/api/teams/${top}`, { parentId: leaf })).body.errors.parentId).toMatch(CYCLE);
  });
});
