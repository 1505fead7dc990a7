import { existsSync } from "node:fs";
import { join } from "node:path";
import { afterEach, beforeAll, expect, jest, test } from "@jest/globals";
import { defineApp, Image, ListOf, Text } from "../../engine/index.js";
import { resource } from "../migrations/support.js";
import { type Client, useApi } from "../support/api.js";
import { describeOn, TARGETS } from "../support/databases.js";
import { TRANSPORTS } from "../support/transports.js";
import { start, upload, useFolder } from "./app.js";
import { listsApp } from "./lists-app.js";
import { HTML, PDF, PNG } from "./samples.js";

const DAY_MS = 86_400_000;
const SURVEYS = { type: "Survey", plural: "surveys" };

test.each([
  [ListOf(Image(), { max: 1_001 }), "has a max of more than 1000 files. For more, give each a record"],
  [ListOf(Image(), { min: 101 }), "has a min of 101 and a max of 100, so no list fits."],
  [ListOf(Text(), { min: "1" as any }), "has a min that is no count."],
  [ListOf(Text(), { max: 0 }), "has a max that is no count."],
  [ListOf(Text(), { min: 1, default: [] }), "has a default that breaks its own rules. Must have at least 1 element."],
  [ListOf(Image(), { default: () => [] }), "is a list of files, so its default can only be []."],
  [ListOf(Image(), { secret: true }), "cannot be a secret."],
  [ListOf(Image({ kinds: ["pdf" as any] })), 'has an element type that has the unknown kind "pdf".'],
  [ListOf(Image(), { kinds: ["png"] } as any), 'has no option "kinds".'],
])("a wrong list stops start-up: %#", (photos, problem) => {
  expect(() => defineApp({ resources: [resource("Album", { photos })] })).toThrow(`Album.photos ${problem}`);
});

describeOn(TARGETS, "several files in one field", (target) => {
  const folder = target.driver === "embedded" ? {} : useFolder();
  const api = useApi(target, listsApp, Object.assign(folder, { HISTORY_RETENTION_DAYS: "30" }));
  let [ann, bob] = [] as Client[];
  beforeAll(async () => void ([ann, bob] = [await api.addUser("ann", "USER"), await api.addUser("bob", "USER")]));
  afterEach(() => void jest.restoreAllMocks());

  async function photos(count: number, name = "photo", client = ann) {
    const values: string[] = [];
    while (values.length < count)
      values.push(await upload(client, "surveys.photos", `${name}${values.length}.png`, PNG));
    return values;
  }
  const statuses = (client: Client, values: string[]) =>
    Promise.all(values.map(async (value) => (await client.get(value)).status));
  async function survey(data: object, client = ann) {
    const { status, body, text } = await client.post("/api/surveys", { surveyor: "ann", ...data });
    if (status !== 201) throw new Error(text);
    return `/api/surveys/${body.id}`;
  }

  test.each(target.name === "postgres" ? TRANSPORTS : TRANSPORTS.slice(0, 1))(
    "$api keeps their order, takes one twice, and names each that it refuses",
    async ({ via }) => {
      const surveys = via(ann, SURVEYS);
      const [a, b, c] = await photos(3);
      const { id, ...created } = (await surveys.create({ surveyor: "ann", photos: [b, a, b] }, ["photos"])).data;
      expect(created).toEqual({ photos: [b, a, b] });
      expect(await statuses(ann, [a, b, c])).toEqual([200, 200, 404]);

      const page = await upload(ann, "surveys.photos", "page.png", HTML);
      const missing = (await start(ann, "surveys.photos", "late.png", 5)).body.value;
      expect((await surveys.update(id, { photos: [a, c, page, missing] })).errors).toEqual({
        photos: expect.stringMatching(/^"page.png" must be .* is HTML. "late.png" has not arrived/),
      });
      expect(
        (await surveys.update(id, { photos: [a, "https://example.com/a.png"], covers: [a, b, c] })).errors,
      ).toEqual({
        photos: expect.stringContaining("Element 2: Must be an uploaded file"),
        covers: "Must have at most 2 files.",
      });
      expect(await statuses(ann, [c])).toEqual([404]);
      expect((await surveys.update(id, { photos: [c, a] }, ["photos"])).data.photos).toEqual([c, a]);
      expect((await surveys.list({ filter: { photos: { has: c } } })).data).toMatchObject([{ id }]);
      expect((await start(ann, "surveys.photos", "big.png", 5_001)).body.code).toBe("TOO_LARGE");
    },
  );

  test("each is read under the row, field and preview rules, and nobody attaches another's", async () => {
    const [a, b, cover, waiting] = await photos(4);
    const note = await upload(ann, "surveys.notes", "note.pdf", PDF);
    const path = await survey({ photos: [a, b], covers: [cover], notes: [note] });
    const all = [a, b, cover, note];
    expect(await statuses(ann, all)).toEqual([200, 200, 200, 404]);
    expect(await statuses(bob, all)).toEqual([404, 404, 200, 404]);
    expect(await statuses(api.guest, all)).toEqual([404, 404, 404, 404]);
    expect(await statuses(api.admin, all)).toEqual([200, 200, 200, 200]);

    const bobs = await survey({ surveyor: "bob", photos: [cover] }, bob);
    const { errors } = (await bob.patch(bobs, { photos: [cover, a, b, waiting] })).body;
    expect(errors.photos.match(/photo\d(?=.png" is unknown)/g)).toEqual(["photo0", "photo1", "photo3"]);
    // Nor does a list that she cannot read tell her what it holds.
    expect((await ann.patch(path, { notes: [note] })).status).toBe(422);
  });

  test("a copy that plain SQL made gives no access, also once the list has been written around it", async () => {
    const [secret] = await photos(1);
    await survey({ photos: [secret] });
    const [own] = await photos(1, "own", bob);
    const path = await survey({ surveyor: "bob" }, bob);
    const list = api.runtime.db.dialect.name === "mysql" ? `["${secret}"]` : `{${secret}}`;
    await api.run(`update survey set photos = '${list}' where id = ${path.split("/").at(-1)}`);
    expect((await bob.patch(path, { photos: [own, secret] })).status).toBe(200);
    expect(await statuses(bob, [own, secret])).toEqual([200, 404]);
  });

  test("the statements do not grow with the files, and a new order asks nothing about them", async () => {
    async function counts(count: number) {
      const values = await photos(count, "名".repeat(100));
      let path = "";
      const sent = [await api.statementsOf(async () => (path = await survey({ photos: values })))];
      for (const write of [
        () => ann.patch(path, { photos: values.toReversed() }),
        () => ann.post("/api/surveys", { surveyor: "ann", photos: values }),
        () => ann.patch(path, { photos: [] }),
        () => ann.patch(path, { photos: values }),
        () => ann.delete(path),
        () => ann.post(`${path}/restore`, {}),
        () => ann.get(values[1]),
      ])
        sent.push(await api.statementsOf(async () => expect((await write()).status).toBeLessThan(300)));
      expect(sent[1].join()).not.toMatch("haricot_file");
      if (api.runtime.db.dialect.supportsReturning) expect(sent[1]).toHaveLength(1);
      expect(sent.at(-1)).toHaveLength(1);
      return sent.map(({ length }) => length);
    }
    await counts(2);
    expect(await counts(12)).toEqual(await counts(2));
  });

  test("a removed file is unpublished, and revert and restore bring back the lists of a record and its children", async () => {
    const [a, b] = await photos(2);
    const notes = [await upload(ann, "surveys.notes", "1.pdf", PDF), await upload(ann, "surveys.notes", "2.pdf", PDF)];
    const plan = await upload(ann, "rooms.plans", "plan.pdf", PDF);
    const refused = await ann.post("/api/surveys", { surveyor: "ann", rooms: [{ plans: [plan] }, { plans: [] }] });
    expect(refused.body.errors).toEqual({ "rooms.1.plans": "Must have at least 1 file." });
    const path = await survey({ covers: [a, b], notes, rooms: [{ plans: [plan] }, { plans: [plan, a] }] });
    const [c, d] = await photos(2);
    await ann.patch(path, { covers: [c, d] });
    await ann.patch(path, { covers: [d] });
    expect([await statuses(bob, [b, c, d, plan]), await statuses(ann, [b, c])]).toEqual([
      [404, 404, 200, 200],
      [200, 200],
    ]);
    const change = (await ann.get(`${path}/history`)).body.data.at(-1).id;
    expect((await ann.post(`${path}/revert`, { change })).body.covers).toEqual([a, b]);

    await ann.delete(path);
    expect(await statuses(api.admin, [b, plan, ...notes])).toEqual([404, 404, 404, 404]);
    expect((await ann.post(`${path}/restore`, {})).status).toBe(200);
    expect([await statuses(api.admin, [b, ...notes]), await statuses(ann, notes)]).toEqual([
      [200, 200, 200],
      [404, 404],
    ]);
  });

  test("a batch and an import attach them, and an export comes back unchanged", async () => {
    const [a, b, c, d] = await photos(4);
    const operations = [[a, b], [b]].map((list) => ({
      op: "create",
      resource: "surveys",
      data: { surveyor: "ann", photos: list },
    }));
    expect((await ann.post("/api/batch", { operations })).body.results).toHaveLength(2);
    const importing = (client: Client, text: string) =>
      client.post("/api/surveys/import", text, { "content-type": "text/csv" });
    expect((await importing(bob, `surveyor,photos\nbob,${a}; ${c}\n`)).status).toBe(422);
    expect((await importing(ann, `surveyor,photos\nann,${c}; ${d}\n`)).body).toMatchObject({ created: 1 });
    expect(await statuses(ann, [a, b, c, d])).toEqual([200, 200, 200, 200]);
    const { text } = await ann.get(`/api/surveys/export?format=csv&filter[photos][has]=${encodeURIComponent(d)}`);
    expect((await importing(ann, text)).body).toMatchObject({ created: 0, updated: 1 });
    const [newest] = (await api.admin.get("/api/history?resource=surveys")).body.data;
    expect(newest).toMatchObject({ action: "create", changes: { photos: { to: [c, d] } } });
  });

  test("two writes that add one file at once both succeed", async () => {
    const [a, b] = await photos(2);
    const [first, second] = [await survey({}), await survey({})];
    const writes = [first, first, second].map((path, at) => ann.patch(path, { photos: at === 1 ? [b, a] : [a, b] }));
    expect((await Promise.all(writes)).map(({ status }) => status)).toEqual([200, 200, 200]);
  });

  test("clearing takes only what no list holds and no history could bring back", async () => {
    const drop = () => upload(ann, "rooms.plans", "a.pdf", PDF);
    const [stays, removed, twice, copied] = [await drop(), await drop(), await drop(), await drop()];
    const room = (await ann.post("/api/rooms", { plans: [stays, removed, twice, twice, copied] })).body.id;
    await ann.post("/api/rooms", { plans: [copied] });
    await ann.patch(`/api/rooms/${room}`, { plans: [twice, stays] });
    const [remembered] = await photos(1);
    await ann.patch(await survey({ photos: [remembered] }), { photos: [] });

    const now = Date.now();
    async function keptAfter(days: number) {
      jest.spyOn(Date, "now").mockReturnValue(now + days * DAY_MS);
      for (let round = 0; round < 4; round++) await start(api.guest, "rooms.plans", "a", 1);
      const isKept = (value: string) =>
        existsSync(join(api.runtime.settings.dataDir, "files/uploads", value.split("/")[3]));
      return Object.entries({ stays, removed, twice, copied, remembered }).flatMap(([name, value]) =>
        isKept(value) ? name : [],
      );
    }
    expect(await keptAfter(1.1)).toEqual(["stays", "twice", "copied", "remembered"]);
    expect(await keptAfter(31)).toEqual(["stays", "twice", "copied"]);
    expect(api.logged.join()).not.toMatch("could not be cleared");
  });
});
