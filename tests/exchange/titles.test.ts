// Relations by their titles, on the way in and on the way out.
import { beforeAll, describe, expect, test } from "@jest/globals";
import { BelongsTo, defineApp, Id, Integer, ManyToMany, Resource, rows, Text } from "haricot";
import { FORMATS } from "../../engine/exchange/formats.js";
import { Role } from "../../schema/role.js";
import { User } from "../../schema/user.js";
import { type Client, useApi } from "../support/api.js";
import { describeOn, TARGETS } from "../support/databases.js";
import { send } from "./support.js";

@Resource({
  title: ["given", "family", "badge"],
  access: { read: [rows<Keeper>("USER", () => ({ rank: { eq: 0 } })), "ADMIN"], write: "ADMIN" },
})
class Keeper {
  @Id() id!: number;
  @Text({ optional: true }) given?: string;
  @Text({ optional: true }) family?: string;
  @Text({ optional: true, access: { read: "ADMIN" } }) badge?: string;
  @Integer({ default: 0 }) rank!: number;
}

@Resource({ access: { read: "USER", write: "USER" } })
class Animal {
  @Id() id!: number;
  @Text({ label: "Name, in full" }) name!: string;
  @Integer({ optional: true, label: "Weight" }) born?: number;
  @Integer({ optional: true, label: "Weight" }) grown?: number;
  @Text({ optional: true, label: "=Name", access: { write: "ADMIN" } }) chip?: string;
  @BelongsTo(() => Keeper, { optional: true }) keeper?: Keeper;
  @BelongsTo(() => Animal, { optional: true }) mother?: Animal;
  @ManyToMany(() => Keeper) friends?: Keeper[];
}

@Resource({
  title: "name",
  access: { read: "USER", write: "USER" },
  unique: [["parent", "name"]],
})
class Group {
  @Id() id!: number;
  @Text() name!: string;
  @Integer({ optional: true, unique: true }) number?: number;
  @BelongsTo(() => Group, { optional: true }) parent?: Group;
}

const app = defineApp({
  resources: [Keeper, Animal, Group, User, Role],
  roles: { USER: [] },
  accounts: { resource: User },
});

const KEEPERS = [
  { given: "Ada", family: "King" },
  { given: "Mary Ann", family: "Evans" },
  { given: "Mary", family: "Ann Evans" },
  { family: "Zoë" },
  { given: "Ada", family: "King", rank: 1 },
  { given: "1" },
  {},
  { given: "Lee; Jo", badge: "B7" },
  { given: "N/A" },
  { given: "Two\nlines", family: "(#1)" },
  { given: "Poe, E." },
  { family: "Zoe" },
  ...Array.from({ length: 12 }, () => ({ given: "Kim" })),
].map((keeper, at) => ({ id: at + 1, ...keeper }));

describeOn(TARGETS, "titles of relations", (target) => {
  const api = useApi(target, app);
  let user: Client;
  beforeAll(async () => {
    user = await api.addUser("uma", "USER");
    await send(api.admin, "keepers", JSON.stringify(KEEPERS));
  });
  const animals = async (query = "") => (await api.admin.get(`/api/animals?sort=id&limit=100&${query}`)).body.data;
  const file = (keepers: string[], heading = "Keeper") =>
    [`name\t${heading}`, ...keepers.map((one) => `a\t${one}`)].join("\n");
  const keepersBy = async (text: string, query = "") => {
    const { body } = await send(user, `animals?${query}`, text);
    return body.problems ?? (await animals()).slice(-body.created).map(({ keeperId }) => keeperId);
  };

  test("a title finds its record, among those and by the fields that the caller may see", async () => {
    const titles = ["Ada King", " ada  KING", "Zoë", "Zoe", "Lee; Jo", "Mary Ann Evans (#3)", "#7", ""];
    expect(await keepersBy(file(titles))).toEqual([1, 1, 4, 12, 8, 3, 7, null]);
    expect(await keepersBy(file(["Lee; Jo B7", "Ada King (#5)", "#5", "Bo (#1)", "AdaKing"]))).toHaveLength(5);
    expect((await send(api.admin, "animals", file(["Ada King"]))).body.detail).toMatch(/Several.*Ada King \(#1\)/);
  });

  test("a value that finds none or several is offered with its candidates, and can be chosen for", async () => {
    const text = file(["Mary Ann Evans", "Nobody", "Kim", "Nobody", "Zoë"]);
    const { unmatched } = (await user.post("/api/animals/import/preview", text)).body;
    expect(unmatched.map(({ value, rows: count, candidates }) => [value, count, candidates.length])).toEqual([
      ["Mary Ann Evans", 1, 2],
      ["Nobody", 2, 0],
      ["Kim", 1, 10],
    ]);
    const choosing = (Kim: number) =>
      `links=${JSON.stringify({ Keeper: { "Mary Ann Evans": "2", Nobody: null, Kim } })}`;
    expect(await keepersBy(text, choosing(24))).toEqual([2, null, 24, null, 4]);
    expect(await keepersBy(text, choosing(5))).toMatchObject([{ line: 4 }]);
  });

  test("ids stay ids, with a warning where they are titles too", async () => {
    expect((await send(user, "animals?dryRun=true", file(["1"]))).body.warnings).toMatchObject([{ column: "Keeper" }]);
    expect([await keepersBy(file(["1"])), await keepersBy(file(["1"], "keeper._title"))]).toEqual([[1], [6]]);
  });

  test("a title may be that of another row of the file", async () => {
    await send(user, "animals", "name,mother\nCub,Bear\nBear,");
    const [bear, cub] = ["Bear", "Cub"].map((name) => animals(`filter[name]=${name}`));
    expect((await cub)[0].motherId).toBe((await bear)[0].id);
  });

  const GROUPS = "Name,Parent\nPhones,\nAccessories,Phones\nCases,Accessories";
  const parents = async () => (await user.get("/api/groups?sort=id")).body.data.map(({ parentId }) => parentId);

  test("a new row and a stored record with one title are several, and either can be chosen", async () => {
    await send(user, "groups", "id,name,number\n1,Accessories,2");
    expect((await send(user, "groups", GROUPS)).body.detail).toMatch(/Line 4.*Several.*\(#1\).*Accessories \(line 3\)/);
    const [{ candidates }] = (await user.post("/api/groups/import/preview", GROUPS)).body.unmatched;
    expect(candidates.map(({ id }) => id)).toEqual(["1", "line 3"]);
    for (const [added, status] of [
      ["#1", 200],
      ["line 3", 200],
      ["line 2", 422],
    ])
      expect((await send(user, "groups?dryRun=true", `${GROUPS} (${added})`)).status).toBe(status);
    await send(user, 'groups?links={"Parent":{"Accessories":"line 3"}}', GROUPS);
    const [, phones, accessories] = (await user.get("/api/groups?sort=id")).body.data;
    expect(await parents()).toEqual([null, null, phones.id, accessories.id]);
  });

  test("a row that updates a record is no namesake of it, by whichever key", async () => {
    await send(user, "groups", "id,name,number,parent\n50,Tools,1,\n51,Saws,7,Tools\n52,Blades,8,Saws");
    const before = await parents();
    for (const key of ["id", "number", "parentId,name"]) {
      const text = "id,name,number,parent\n51,Saws,7,Tools\n52,Blades,8,Saws";
      expect((await send(user, `groups?key=${key}`, text)).body).toEqual({ created: 0, updated: 2 });
    }
    expect(await parents()).toEqual(before);
    expect((await send(user, "groups", "id,name,parent\n50,Saws,\n52,Blades,Saws")).body.detail).toMatch("Several");
  });

  test("ids under labels import back, where they are another record's number or a hidden record's", async () => {
    await send(api.admin, "groups", "id,name,parentId\n60,Bags,1");
    await send(api.admin, "animals", "id,name,keeperId\n60,Owl,5");
    for (const path of ["groups", "animals"]) {
      const { bytes } = await user.get(`/api/${path}/export?headings=labels&filter[id]=60`);
      expect((await send(user, path, bytes)).body).toEqual({ created: 0, updated: 1 });
    }
    expect((await parents()).at(-1)).toBe(1);
  });

  describe("an export with labels and titles", () => {
    const path = "/api/animals/export?headings=labels&relations=titles";
    beforeAll(async () => {
      const added = KEEPERS.slice(0, 13).map(({ id }) => ({
        id: 100 + id,
        name: "b",
        born: 1,
        grown: 2,
        chip: "c",
        keeperId: id,
        friendIds: id % 2 ? [id] : [id, 1, 5],
      }));
      expect((await send(api.admin, "animals", JSON.stringify(added))).body.created).toBe(13);
    });

    test("adds an id or a name only where a title or a label is not enough", async () => {
      expect(
        (await user.get(`${path}&filter={"id":{"in":[101,102,105]}}&fields=name,grown,keeperId,friendIds`)).text,
      ).toBe(
        '\uFEFF"Name, in full",Weight [grown],Keeper,Friends\r\nb,2,Ada King,Ada King\r\n' +
          'b,2,Mary Ann Evans (#2),"Ada King; Mary Ann Evans (#2)"\r\nb,2,#5,\r\n',
      );
    });

    test.each([
      ...FORMATS.map((format) => `${path}&format=${format}`),
      "/api/animals/export?relations=titles",
      // Alone in its column, the title "1" would be read as an id.
      `${path}&filter[id]=106`,
    ])("imports back, and changes nothing: %s", async (address) => {
      const before = await animals();
      for (const client of [api.admin, user]) {
        const { body } = await send(client, "animals", (await client.get(address)).bytes);
        expect(body).toEqual({ created: 0, updated: expect.any(Number) });
        expect(await animals()).toEqual(before);
      }
    });
  });
});
