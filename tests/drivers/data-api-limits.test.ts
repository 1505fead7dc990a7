// The largest requests and answers that Haricot allows, through the real handlers.
import { createHash, randomUUID } from "node:crypto";
import { beforeAll, expect, test } from "@jest/globals";
import { defineApp, Id, Json, LongText, Resource } from "haricot";
import { join, raw, type Sql, sql } from "../../engine/db/sql.js";
import { LIMITS } from "../../engine/model/limits.js";
import { Book } from "../../schema/book.js";
import { Role } from "../../schema/role.js";
import { User } from "../../schema/user.js";
import { useApi } from "../support/api.js";
import { DATA_API_TARGETS } from "../support/data-api/fixture.js";
import { describeOnOneDriver } from "../support/databases.js";
import { Label, Shelf, Specimen } from "../support/every-type.js";

@Resource({ access: { read: "ADMIN", write: "ADMIN", delete: "ADMIN" } })
class Manuscript {
  @Id() id!: number;
  @LongText({ optional: true }) body?: string;
  @Json({ optional: true }) notes?: unknown;
}

let hookRuns = 0;

@Resource({
  access: { read: "ADMIN", write: "ADMIN" },
  hooks: {
    async afterWrite(_, { records }) {
      hookRuns++;
      const { data } = await records.list(Book, { limit: 1_000 });
      await records.create(Manuscript, { body: `${data.length} books` });
    },
  },
})
class Census {
  @Id() id!: number;
}

const app = defineApp({
  resources: [Book, Census, Manuscript, Specimen, Shelf, Label, User, Role],
  accounts: { resource: User },
  roles: { SUPERVISOR: [] },
});

const times = <T>(length: number, make: (index: number) => T): T[] => Array.from({ length }, (_, index) => make(index));
/** Compared in place of a large value, which a failure would print whole. */
const digest = (value: unknown) =>
  createHash("md5")
    .update(JSON.stringify(value) ?? "")
    .digest("hex");
const prose = (index: number, repeats: number) => `${index}: "Déjà vu", \\ 語 😀\n`.repeat(repeats);

describeOnOneDriver(DATA_API_TARGETS, "the largest legal requests", (target) => {
  const api = useApi(target, app);
  const shelfId = randomUUID();

  async function insert(into: string, rows: Sql[]) {
    for (let from = 0; from < rows.length; from += 1_000) {
      await api.runtime.db.execute(sql`insert into ${raw(into)} values ${join(rows.slice(from, from + 1_000))}`);
    }
  }
  async function graphql(query: string, variables?: object) {
    const { data, errors } = await api.admin.graphql(query, variables);
    expect(errors).toBeUndefined();
    return data;
  }
  async function rest(method: string, url: string, body?: unknown, headers?: Record<string, string>) {
    const answer = await api.admin.send(method, url, body, headers);
    expect(answer.status < 300 ? "ok" : answer.text + api.logged.at(-1)).toBe("ok");
    return answer;
  }

  beforeAll(async () => {
    const shelf = raw(`'${shelfId}'`);
    await insert(
      "book (name, price, description)",
      times(1_000, (n) => sql`('Book', 1, ${prose(n, 60)})`),
    );
    await insert("shelf (id, name)", [sql`(${shelf}, 'Full')`]);
    await insert(
      "specimen (name, notes, shelf_id, seen_at, weight, created_at, updated_at)",
      times(1_000, (n) => {
        const seenAt = raw(`'${new Date(n * 1_000).toISOString().slice(0, 19)}'`);
        return sql`('s', ${prose(n, 40)}, ${shelf}, ${seenAt}, ${raw(`${n}.5`)}, now(), now())`;
      }),
    );
    await insert(
      "label (id, name)",
      times(LIMITS.linkedIds, (n) => raw(`(${2n ** 62n + BigInt(n)}, 'l')`)),
    );
  });

  test("a page of 1,000 books with long descriptions", async () => {
    const expected = digest(times(1_000, (n) => prose(n, 60)));
    const { body, text } = await rest("GET", "/api/books?limit=1000&count=true");
    expect(text.length).toBeGreaterThan(1.5 * 2 ** 20);
    expect([digest(body.data.map((book) => book.description)), body.total, body.next]).toEqual([expected, 1_000, null]);

    const { books } = await graphql("{ books(limit: 1000) { totalCount nodes { description } } }");
    expect([digest(books.nodes.map((book) => book.description)), books.totalCount]).toEqual([expected, 1_000]);
  });

  test("a hook reads that page inside its transaction, and runs once", async () => {
    hookRuns = 0;
    await rest("POST", "/api/censuses", {});
    const { body } = await rest("GET", "/api/manuscripts?filter[body]=1000 books");
    expect([hookRuns, body.data.length]).toEqual([1, 1]);
  });

  test("a batch and an import change records that together are over 1 MiB", async () => {
    const ids: number[] = [];
    for (let n = 0; n < 3; n++) ids.push((await rest("POST", "/api/manuscripts", { body: prose(n, 20_000) })).body.id);
    const operations = ids.map((id) => ({ op: "update", resource: "manuscripts", id, data: { notes: "batch" } }));
    await rest("POST", "/api/batch", { operations });
    const rows = ids.map((id) => ({ id, notes: "import" }));
    await rest("POST", "/api/manuscripts/import?format=json&key=id", rows);
    const { body } = await rest("GET", `/api/manuscripts?filter[id][gte]=${ids[0]}`);
    expect(digest(body.data.map(({ body, notes }) => [body, notes]))).toBe(
      digest(ids.map((_, n) => [prose(n, 20_000), "import"])),
    );
  });

  test("a record with the longest text, in four-byte characters, is written and comes back", async () => {
    const body = "😀".repeat(LIMITS.longTextCharacters);
    const created = await rest("POST", "/api/manuscripts", { body });
    expect(digest(created.body.body)).toBe(digest(body));
  });

  test("every kind of write returns a record that is far over 64 KB", async () => {
    const [first, second, third] = ["😀", "🌱", "🫘"].map((character) => character.repeat(50_000));
    const { createBook } = await graphql(
      'mutation ($text: String) { createBook(data: { name: "Big", price: "1", description: $text }) { id description } }',
      { text: first },
    );
    expect(digest(createBook.description)).toBe(digest(first));
    const url = `/api/books/${createBook.id}`;

    const renamed = await rest("PATCH", url, { name: "Bigger" });
    expect([renamed.body.name, digest(renamed.body.description)]).toEqual(["Bigger", digest(first)]);

    // A write that is guarded by a version runs in a transaction.
    const { etag } = (await rest("GET", url)).headers;
    const guarded = await rest("PATCH", url, { description: second }, { "if-match": etag });
    expect(digest(guarded.body.description)).toBe(digest(second));
    expect((await api.admin.patch(url, { name: "Late" }, { "if-match": etag })).status).toBe(412);

    const { updateBook } = await graphql(
      `mutation ($text: String) { updateBook(id: ${createBook.id}, data: { description: $text }) { description } }`,
      { text: third },
    );
    expect(digest(updateBook.description)).toBe(digest(third));
    await rest("DELETE", url);
    expect((await api.admin.get(url)).status).toBe(404);
  });

  test.each([29_900, 30_000, 63_900, 64_100])("a write that returns %i bytes, near a limit", async (size) => {
    const { body } = await rest("POST", "/api/manuscripts", { body: "x".repeat(size) });
    expect(body.body).toHaveLength(size);
  });

  test("a body of the largest size, which grows past 4 MiB on its way", async () => {
    // As a parameter, JSON is a string, and each of its quotes gains a backslash.
    const notes = times(Math.floor((LIMITS.bodyBytes - 20) / 103), (n) => `'\\${n % 10}"é:a`.repeat(10));
    expect(Buffer.byteLength(JSON.stringify({ notes }))).toBeGreaterThan(LIMITS.bodyBytes - 100);
    const { body } = await rest("POST", "/api/manuscripts?fields=id", { notes });
    const { db } = api.runtime;
    const [[stored]] = await db.query(
      raw(`select ${db.dialect.read("notes", { kind: "json" })} as c0 from manuscript where id = ${body.id}`),
    );
    expect(digest(JSON.parse(stored!))).toBe(digest(notes));
  });

  test("a long list inside a record, and a record inside each of its rows", async () => {
    const { shelves } = await graphql(
      "{ shelves(limit: 1) { nodes { specimensCount specimens(limit: 1000) { notes shelf { name } labels { id } } } } }",
    );
    const specimens = times(1_000, (n) => ({ notes: prose(n, 40), shelf: { name: "Full" }, labels: [] }));
    expect(digest(shelves.nodes)).toBe(digest([{ specimensCount: 1_000, specimens }]));

    const { body } = await rest("GET", `/api/shelves/${shelfId}?include=specimens`);
    const notes = times(LIMITS.defaultNestedPageSize, (n) => prose(n, 40));
    expect(digest(body.specimens.map((specimen) => specimen.notes))).toBe(digest(notes));
  });

  test.each([
    ["seenAt", 500, (n: number) => new Date(n * 2_000).toISOString()],
    ["weight", 500, (n: number) => n * 2 + 0.5],
    ["id", 500, (n: number) => String(n * 2 + 1)],
    ["shelfId", 1_000, (n: number) => (n === 1_999 ? shelfId : randomUUID())],
    ["notes", 500, (n: number) => prose(n * 2, n < 500 ? 40 : 1)],
  ])("a filter on %s with the most values, sorted and counted", async (field, total, valueOf) => {
    const { specimens } = await graphql(
      "query ($filter: SpecimenFilter) { specimens(filter: $filter, sort: [{ seenAt: ASC }], limit: 2) { totalCount nodes { id } } }",
      { filter: { [field]: { in: times<unknown>(LIMITS.filterValues, valueOf) } } },
    );
    const ids = total === 500 ? ["1", "3"] : ["1", "2"];
    expect(specimens).toEqual({ totalCount: total, nodes: ids.map((id) => ({ id })) });
  });

  test("the longest filter and the largest page together", async () => {
    const filter = { seenAt: { in: times(LIMITS.filterValues, (n) => new Date(n * 1_000).toISOString()) } };
    const { body } = await rest("GET", `/api/specimens?limit=1000&count=true&filter=${JSON.stringify(filter)}`);
    expect(body.total).toBe(1_000);
    expect(digest(body.data.map((specimen) => specimen.notes))).toBe(digest(times(1_000, (n) => prose(n, 40))));
  });

  test("a write with the most links, which are big integers", async () => {
    const labelIds = times(LIMITS.linkedIds, (n) => String(2n ** 62n + BigInt(n)));
    const { body } = await rest("POST", "/api/specimens", { name: "linked", labelIds });
    expect(digest(body.labelIds)).toBe(digest(labelIds));

    const { updateSpecimen } = await graphql(
      `mutation ($ids: [ID!]) { updateSpecimen(id: ${body.id}, data: { labelIds: $ids }) { labelIds } }`,
      { ids: labelIds.slice(-1) },
    );
    expect(updateSpecimen.labelIds).toEqual(labelIds.slice(-1));
    await rest("DELETE", `/api/specimens/${body.id}`);
    expect(api.database.standIn!.openTransactions).toBe(0);
  });
});
