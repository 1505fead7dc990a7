import { beforeAll, describe, expect, test } from "@jest/globals";
import fc from "fast-check";
import { anyone, defineApp, Id, LongText, Resource, Text } from "haricot";
import { charactersFrom, fold } from "../../engine/model/search/fold.js";
import { matcherOf } from "../../engine/model/search/pattern.js";
import { spellingsOf } from "../../engine/model/search/spellings.js";
import { Role } from "../../schema/role.js";
import { User } from "../../schema/user.js";
import { useApi } from "../support/api.js";
import { describeOn, TARGETS } from "../support/databases.js";
import { anySearch, APART, isFoundIn, SAME } from "./search-texts.js";

describe("the pattern of a search", () => {
  test("matches where the folded text holds the folded word", () => {
    const property = fc.property(anySearch, ({ texts, word }) => {
      expect(texts.filter(matcherOf(word))).toEqual(texts.filter((text) => isFoundIn(text, word)));
    });
    fc.assert(property, { seed: 18, numRuns: 500 });
  });

  test("has every character of Unicode that folds to another letter", () => {
    const changing = charactersFrom(0, 0x2ffff).filter((one) => one.normalize("NFD").toLowerCase() !== one);
    const missed = changing.filter((character) => {
      const folded = fold(character);
      return Array.from(folded).length === 1 ? !spellingsOf(folded).includes(character) : !matcherOf(folded)(character);
    });
    expect(missed).toEqual([]);
  });
});

@Resource({ access: { read: anyone, write: anyone } })
class Guest {
  @Id() id!: number;
  @Text({ search: true }) name!: string;
  @LongText({ search: true, optional: true }) notes?: string;
}
const app = defineApp({ resources: [Guest, User, Role], accounts: { resource: User } });

describeOn(TARGETS, "q", (target) => {
  const api = useApi(target, app);
  const names = [...new Set([...SAME, ...APART].flat())];
  const namesAt = async (query: string): Promise<string[]> =>
    (await api.guest.get(`/api/guests?${query}&fields=name&limit=1000`)).body.data.map(({ name }: Guest) => name);
  const found = (q: string) => namesAt(`q=${encodeURIComponent(q)}`);
  const add = (all: readonly string[]) =>
    api.guest.post("/api/batch", {
      operations: all.map((name) => ({ op: "create", resource: "guests", data: { name } })),
    });
  beforeAll(async () => expect((await add(names)).status).toBe(200));

  test("finds each spelling by each other", async () => {
    for (const spellings of SAME)
      for (const q of spellings) expect([q, await found(q)]).toEqual([q, expect.arrayContaining(spellings)]);
  });

  test("keeps apart what differs by a letter, and takes marks of patterns literally", async () => {
    for (const group of APART)
      for (const q of group) expect([q, (await found(q)).filter((name) => group.includes(name))]).toEqual([q, [q]]);
  });

  test("does so in GraphQL, groups, exports and the change log, while contains keeps accents apart", async () => {
    const count = SAME[0].length;
    expect((await api.guest.graphql('{ guests(q: "muller JOSE") { totalCount } }')).data.guests.totalCount).toBe(count);
    expect((await api.guest.get("/api/guests/groups?q=jose+muller")).body.data).toMatchObject([{ count }]);
    expect((await api.guest.get("/api/guests/export?q=jose+muller&format=json")).body).toHaveLength(count);
    expect((await api.admin.get("/api/history?q=jose+muller")).body.data).toHaveLength(count);
    expect(await namesAt("filter[name][contains]=jose+m")).toEqual(["jose muller"]);
  });

  test("finds a long word, and one far inside a long text", async () => {
    const word = "Wäßrig".repeat(80);
    await api.records.create(Guest, { name: "Word", notes: word });
    expect([await found(word.toLowerCase()), await found(`${word}x`)]).toEqual([["Word"], []]);
    for (const letters of ["s", "oe", "ff", "и", "하"]) expect(await found(letters.repeat(250))).toEqual([]);

    await api.records.create(Guest, { name: "Long", notes: `${"e".repeat(400_000)} Écrémé` });
    // This one lies across the end of what MySQL looks at first.
    await api.records.create(Guest, { name: "Edge", notes: `${"x".repeat(29_992)}Écrémé${"x".repeat(9_000)}` });
    expect(await found("ecreme")).toEqual(["Long", "Edge"]);
  });

  test("finds what folding says, for any text", async () => {
    await api.run("delete from guest");
    const searches = fc.sample(anySearch, { seed: 18, numRuns: 40 });
    const texts = searches.flatMap((search) => search.texts);
    await add(texts);
    for (const { word } of searches)
      expect([word, await found(word)]).toEqual([word, texts.filter((text) => isFoundIn(text, word))]);
  });
});
