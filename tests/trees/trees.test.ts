import { beforeAll, describe, expect, test } from "@jest/globals";
import { type Client, useApi } from "../support/api.js";
import { describeOn, TARGETS } from "../support/databases.js";
import { TRANSPORTS } from "../support/transports.js";
import { Asset, ASSETS, CYCLE, moving, namesOf, plant, Section, trees, Unit, UNITS, User, where } from "./app.js";

describeOn(TARGETS, "a tree", (target) => {
  const api = useApi(target, trees);
  let ids: Record<string, number>;
  let clerk: Client;
  let manager: Client;
  const parentOf = async (id: number) => (await api.records.get(Unit, id))?.parentId;

  beforeAll(async () => {
    ids = await plant(api, { top: { east: { shop: { till: {} }, secret: { lab: {} } }, west: {} }, other: {} });
    await api.records.createMany(
      Asset,
      ["top", "till", "lab", "other"].map((name) => ({ name, unitId: ids[name] })),
    );
    clerk = await api.addUser("clerk", "CLERK");
    const account = await api.addUser("manager", "MANAGER");
    await api.records.update(User, account.user.id, { unitId: ids.east });
    manager = account;
    // A change of the accounts has made the server forget its sessions.
    await Promise.all([api.admin, clerk, manager].map((client) => client.get("/api/auth/me")));
  });

  describe.each(TRANSPORTS)("over $api", ({ via }) => {
    const names = async (client: Client, filter?: object, resource = UNITS) => {
      const { data, message } = await via(client, resource).list({ filter }, ["name"]);
      return message ?? namesOf(data).toSorted().join(" ");
    };

    test("within gives a record and all below it, in one statement", async () => {
      const sent = await api.statementsOf(async () =>
        expect(await names(api.admin, { id: { within: ids.east } })).toBe("east lab secret shop till"),
      );
      expect(sent).toHaveLength(1);
      expect(await names(api.admin, { parentId: { within: ids.shop } })).toBe("till");
      expect(await names(api.admin, { id: { within: [ids.shop, ids.till, ids.other] } })).toBe("other shop till");
      expect(await names(api.admin, { not: { id: { within: ids.top } } })).toBe("other");
      expect(await names(api.admin, { id: { within: [] } })).toBe("");
      expect(await names(api.admin, { id: { withinMatching: { name: { startsWith: "sh" } } } })).toBe("shop till");
    });

    test("it works on any id of the tree, and through a relation", async () => {
      expect(await names(api.admin, { unitId: { within: ids.east } }, ASSETS)).toBe("lab till");
      expect(await names(api.admin, { unit: { id: { within: ids.shop } } }, ASSETS)).toBe("till");
    });

    test("a hidden record ends the tree, and its children are roots", async () => {
      expect(await names(clerk, { id: { within: ids.east } })).toBe("east shop till");
      expect(await names(clerk, { id: { within: ids.secret } })).toBe("");
      expect(await names(clerk, { unitId: { within: ids.east } }, ASSETS)).toBe("till");
      expect(await names(clerk, { _isRoot: { eq: true } })).toBe("lab other top");
      expect(await names(api.admin, { _isRoot: { eq: true } })).toBe("other top");
    });

    test("a row rule gives a manager their own subtree", async () => {
      expect(await names(manager)).toBe("east lab secret shop till");
      expect(await names(manager, undefined, ASSETS)).toBe("lab till");
      expect(await names(manager, { _isRoot: { eq: true } })).toBe("east");
      expect(await names(manager, { id: { within: ids.top } })).toBe("");
      expect(await names(manager, { id: { within: ids.shop }, _hasChildren: { eq: false } })).toBe("till");
      const units = via(manager, UNITS);
      expect((await units.update(ids.till, { parentId: null })).code).toBe("FORBIDDEN");
      expect((await units.update(ids.shop, { parentId: ids.till })).errors?.parentId).toMatch(CYCLE);
      const { data } = await units.create({ name: "new", parentId: ids.lab }, ["_isRoot"]);
      expect(data._isRoot).toBe(false);
      expect((await units.delete(data.id)).code).toBeUndefined();
    });

    test("a record cannot go under itself or a descendant, also past a hidden record", async () => {
      for (const parent of ["east", "shop", "till", "lab"]) {
        const outcome = await via(clerk, UNITS).update(ids.east, { name: "moved", parentId: ids[parent] });
        expect(outcome).toMatchObject({
          code: "VALIDATION_FAILED",
          errors: { parentId: expect.stringMatching(CYCLE) },
        });
      }
      expect(await api.records.get(Unit, ids.east!)).toMatchObject({ name: "east", parentId: ids.top });
    });
  });

  test("a record's ancestors and flags are those that the caller sees", async () => {
    const path = async (client: Client, name: string) =>
      namesOf((await client.get(`/api/units/${ids[name]}?include=_ancestors`)).body._ancestors);
    expect(await path(api.admin, "lab")).toEqual(["top", "east", "secret"]);
    expect(await path(manager, "lab")).toEqual(["east", "secret"]);
    expect(await path(clerk, "lab")).toEqual([]);
    expect(namesOf((await api.records.ancestors(Unit, ids.till!))!)).toEqual(["top", "east", "shop"]);

    const sent = await api.statementsOf(async () => {
      const { data } = await clerk.graphql(
        "{ assets(limit: 3) { nodes { unit { _isRoot _hasChildren _ancestors { name } } } } }",
      );
      expect(
        data.assets.nodes.map(({ unit }: any) => [unit._isRoot, unit._hasChildren, namesOf(unit._ancestors)]),
      ).toEqual([
        [true, true, []],
        [false, false, ["top", "east", "shop"]],
        [true, false, []],
      ]);
    });
    expect(sent).toHaveLength(2);
    const { body } = await api.admin.get(`/api/units/${ids.shop}?fields=units._ancestors.name`);
    expect(namesOf(body.units[0]._ancestors)).toEqual(["top", "east", "shop"]);
  });

  test("a batch is judged by the state that it leaves", async () => {
    const { a, b, c } = await plant(api, { a: { b: {} }, c: {} });
    const batch = (...operations: object[]) => api.admin.post("/api/batch", { operations });
    expect((await batch(moving(a, b), moving(b, null))).status).toBe(200);
    const { body } = await batch(moving(b, c), moving(c, a), { ...moving(c, a), data: { name: "renamed" } });
    expect(body.errors).toEqual({ "operations.1.parentId": expect.stringMatching(CYCLE) });
    expect([await parentOf(a!), await parentOf(b!), await parentOf(c!)]).toEqual([b, null, null]);
  });

  test("a write that moves nothing takes no lock and reads no ancestors", async () => {
    const sent = await api.statementsOf(async () => {
      await api.admin.patch(`/api/units/${ids.till}`, { secret: true, parentId: ids.shop });
      await api.admin.patch(`/api/units/${ids.till}`, { secret: false });
      await api.admin.post("/api/units", { name: "leaf", parentId: ids.other });
    });
    expect(sent.join()).not.toMatch(/recursive|haricot_counter/);
    if (target.dialect === "postgres") expect(sent).toHaveLength(3);
  });

  test.each([2, 6])("of %i moves at once that would close a ring, one is refused", async (size) => {
    const ring = Object.values(await plant(api, Object.fromEntries(Array.from({ length: size }, (_, n) => [n, {}]))));
    const answers = await Promise.all(
      ring.map((id, place) => clerk.patch(`/api/units/${id}`, { parentId: ring[(place + 1) % size] })),
    );
    expect(answers.map(({ status }) => status).toSorted((x, y) => x - y)).toEqual([
      ...ring.slice(1).map(() => 200),
      422,
    ]);
    expect(await api.records.count(Unit, { id: { in: ring }, parentId: { isNull: true } })).toBe(1);
  });

  test("a composite key works, and a hidden parent hides the tree", async () => {
    const add = (book: string, number: number, parentNumber?: number) =>
      api.records.create(Section, { book, number, parentNumber });
    const [first, second, third] = [await add("a b", 1), await add("a b", 2, 1), await add("a b", 3, 2)];
    await add("c", 1).then(() => add("c", 2, 1));
    const query = `/api/sections?${where({ id: { within: second.id } })}&include=_ancestors`;
    const { data } = (await api.admin.get(query)).body;
    expect(data.map(({ _ancestors }: any) => _ancestors.map(({ id }: any) => id))).toEqual([
      [first.id],
      [first.id, second.id],
    ]);
    for (const change of [{ parentId: third.id }, { parentNumber: 3 }])
      expect((await api.admin.patch(`/api/sections/${first.id}`, change)).body.errors.parentId).toMatch(CYCLE);
    for (const asked of [
      where({ id: { within: first.id } }),
      "filter[_isRoot]=true",
      "fields=_hasChildren",
      "include=_ancestors",
    ])
      expect((await clerk.get(`/api/sections?${asked}`)).status).toBe(403);
    const { resources } = (await clerk.get("/api/meta")).body;
    expect(resources.filter(({ tree }: any) => tree).map(({ path }: any) => path)).toEqual(["units", "folders"]);
  });
});
