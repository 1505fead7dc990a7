import { describe, expect, test } from "@jest/globals";
import { useApi } from "../support/api.js";
import { describeOnMostDrivers, TARGETS } from "../support/databases.js";
import { everyType } from "../support/every-type.js";
import { idsOf, LABELS, SHELVES, SPECIMENS, TRANSPORTS } from "../support/transports.js";

const ROUND_TRIPS: [field: string, sent: unknown, read?: unknown][] = [
  ["name", "Żółć 漢字 🌱"],
  ["name", "🌱".repeat(20)],
  ["name", "2026-01-01"],
  ["name", "{}"],
  ["name", "null"],
  ["name", " a'b\"c\\ ? :x $1 "],
  ["notes", ""],
  ["notes", "line\r\nbreak\ttab"],
  ["amount", 0],
  ["amount", -2147483648],
  ["serial", "9007199254740993"],
  ["serial", "-9223372036854775808"],
  ["serial", 12, "12"],
  ["worth", "9999999999999999.9999"],
  ["worth", "0", "0.0000"],
  ["worth", "-0.5", "-0.5000"],
  ["worth", 19.9, "19.9000"],
  ["weight", 0],
  ["weight", 0.1 + 0.2],
  ["weight", -1.5e300],
  ["alive", false],
  ["collectedOn", "2026-03-01"],
  ["collectedOn", "0001-01-01"],
  ["seenAt", "2026-03-01T09:30:00.123Z"],
  ["seenAt", "2026-03-08T02:30:00-08:00", "2026-03-08T10:30:00.000Z"],
  ["seenAt", "9999-12-31T23:59:59.999Z"],
  ["stage", "PLANT"],
  ["place", "on loan"],
  ["extra", { a: [1, "é🌱", null, { b: false }], "": 1.5 }],
  ["extra", "just text"],
  ["extra", 0],
  ["extra", false],
  ["contact", "ada@example.com"],
  ["link", "https://example.com/a?b=c"],
  ["token", "123E4567-E89B-42D3-A456-426614174000", "123e4567-e89b-42d3-a456-426614174000"],
];

const REFUSALS: [field: string, sent: unknown, message: RegExp][] = [
  ["name", "", /empty/],
  ["name", "🌱".repeat(21), /at most 20 characters; this has 21/],
  ["name", "a\0b", /NUL/],
  ["name", "\ud83c", /Unicode/],
  ["name", "forbidden", /That name is kept/],
  ["code", "ab1", /pattern/],
  ["serial", "9223372036854775808", /too large/],
  ["serial", 2 ** 53 + 2, /as a string/],
  ["worth", "1.00001", /at most 4 digits after/],
  ["worth", "10000000000000000", /at most 16 digits before/],
  ["worth", "1,5", /decimal number/],
  ["collectedOn", "2026-02-30", /date that exists/],
  ["seenAt", "2026-03-01T09:30:00", /zone/],
  ["place", "lost", /one of: in stock, on loan/],
  ["contact", "ada", /email/],
  ["link", "javascript:alert(1)", /web address/],
  ["token", "123", /UUID/],
  ["secret", "short", /at least 8/],
  ["shelfId", "123e4567-e89b-42d3-a456-426614174000", /no shelf/],
  ["labelIds", ["404"], /no label/],
];

describeOnMostDrivers(TARGETS, "values", (target) => {
  const api = useApi(target, everyType);

  describe.each(TRANSPORTS)("$api", ({ api: apiName, via }) => {
    const specimens = () => via(api.admin, SPECIMENS);

    test.each(ROUND_TRIPS.map(([field, sent, read = sent]) => ({ field, sent, read })))(
      "$field keeps $sent",
      async ({ field, sent, read }) => {
        const { data, message } = await specimens().create({ name: "fern", [field]: sent }, [field]);
        expect(message).toBeUndefined();
        expect(data[field]).toEqual(read);
        expect((await specimens().get(data.id, [field])).data[field]).toEqual(read);
        if (field === "extra") return;
        const filter = { id: { eq: data.id }, [field]: { eq: sent, in: [sent] } };
        expect(idsOf(await specimens().list({ filter }))).toEqual([data.id]);
      },
    );

    test.each(REFUSALS)("%s refuses %j", async (field, sent, message) => {
      const before = (await specimens().list()).total;
      const { code, errors } = await specimens().create({ name: "fern", [field]: sent });
      expect({ code, errors }).toEqual({
        code: "VALIDATION_FAILED",
        errors: { [field]: expect.stringMatching(message) },
      });
      expect((await specimens().list()).total).toBe(before);
    });

    test("every problem of a write comes at once", async () => {
      const { errors } = await specimens().create({ name: "", contact: "x", worth: "x" });
      expect(Object.keys(errors!).toSorted()).toEqual(["contact", "name", "worth"]);
    });

    test("defaults and stamps fill what a create leaves out", async () => {
      const began = new Date().toISOString();
      const { data } = await specimens().create({ name: "fern" }, [
        "alive",
        "stage",
        "notes",
        "createdAt",
        "updatedAt",
      ]);
      expect(data).toMatchObject({ alive: true, stage: "SEED", notes: null, updatedAt: data.createdAt });
      expect(data.createdAt >= began).toBe(true);
    });

    test("an absent field is left alone, null clears, and a required field cannot be cleared", async () => {
      const { id } = (await specimens().create({ name: "fern", notes: "kept", amount: 3 })).data;
      const fields = ["name", "notes", "amount"];
      expect((await specimens().update(id, { name: "moss" }, fields)).data).toEqual({
        id,
        name: "moss",
        notes: "kept",
        amount: 3,
      });
      expect((await specimens().update(id, { notes: null }, fields)).data).toEqual({
        id,
        name: "moss",
        notes: null,
        amount: 3,
      });
      expect((await specimens().update(id, { name: null })).errors).toEqual({ name: "Required." });
    });

    test("a write that changes nothing keeps the stamp and the version", async () => {
      const data = { name: "fern", worth: "1.5", extra: { b: 1, a: 2 }, weight: 1.1 };
      const fields = ["updatedAt", "version"];
      const made = (await specimens().create(data, fields)).data;
      expect((await specimens().update(made.id, data, fields)).data).toEqual(made);
      expect((await specimens().update(made.id, { secret: "a new password" }, fields)).data).toEqual(made);
      expect((await specimens().update(made.id, { name: "Fern" }, fields)).data.version).not.toBe(made.version);
    });

    test("the whole-record validator sees stored values beside the new ones", async () => {
      const { id } = (await specimens().create({ name: "fern", collectedOn: "2026-05-01" })).data;
      const { errors } = await specimens().update(id, { seenAt: "2026-04-01T00:00:00Z" });
      expect(errors).toEqual({ seenAt: "Must not be before the day of collection." });
    });

    test("uniqueness is exact, and a duplicate names its field", async () => {
      const shelves = via(api.admin, SHELVES);
      for (const name of ["top", "Top", "tóp", "top "])
        expect((await shelves.create({ name: apiName + name })).code).toBeUndefined();
      expect(await shelves.create({ name: `${apiName}top` })).toMatchObject({
        code: "CONFLICT",
        errors: { name: expect.any(String) },
      });
      expect((await shelves.list({ filter: { name: { eq: `${apiName}top` } } })).total).toBe(1);
    });

    test("a big-integer key keeps its digits, also through a relation", async () => {
      const labels = via(api.admin, LABELS);
      const [id, neighbour] =
        apiName === "REST" ? ["9007199254740993", "9007199254740992"] : ["9007199254740997", "9007199254740996"];
      await labels.create({ id: neighbour, name: "neighbour" });
      expect((await labels.create({ id, name: "big" })).data).toEqual({ id });
      expect((await labels.get(id, ["name"])).data).toEqual({ id, name: "big" });
      expect((await specimens().create({ name: "fern", labelIds: [id] }, ["labelIds"])).data.labelIds).toEqual([id]);
      expect(await labels.create({ id, name: "again" })).toMatchObject({
        code: "CONFLICT",
        errors: { id: expect.any(String) },
      });
    });

    test.each(["99999999999999999999", "3000000000", "-1", "1.5", "abc", "1 or 1=1", "\0"])(
      "the id %j names nothing",
      async (id) => {
        for (const names of [SPECIMENS, SHELVES]) {
          const records = via(api.admin, names);
          const outcomes = [await records.get(id), await records.update(id, { name: "x" }), await records.delete(id)];
          expect(outcomes.map(({ code }) => code)).toEqual(["NOT_FOUND", "NOT_FOUND", "NOT_FOUND"]);
        }
      },
    );
  });

  test("decimals and instants are exact inside a relation and in a sum", async () => {
    const shelf = (await api.admin.post("/api/shelves", { name: "vault" })).body;
    const data = {
      name: "gem",
      worth: "9999999999999999.9999",
      serial: "9007199254740993",
      seenAt: "2026-03-01T09:30:00.001Z",
    };
    for (let n = 0; n < 2; n++) await api.admin.post("/api/specimens", { ...data, shelfId: shelf.id });
    expect((await api.admin.get(`/api/shelves/${shelf.id}?include=specimens`)).body.specimens).toMatchObject([
      data,
      data,
    ]);
    const { body } = await api.admin.get(`/api/specimens/groups?sum=worth,serial&filter[shelfId]=${shelf.id}`);
    expect(body.data).toEqual([
      { key: {}, count: 2, sum: { worth: "19999999999999999.9998", serial: "18014398509481986" } },
    ]);
  });

  test("a value of the wrong JSON type, or past its column, is refused by name", async () => {
    const sent = { name: 5, amount: 3000000000, weight: "1", alive: "true", stage: "TREE", labelIds: 1, nmae: "x" };
    const { status, body } = await api.admin.post("/api/specimens", sent);
    expect([status, Object.keys(body.errors)]).toEqual([422, Object.keys(sent)]);
    expect(body.errors.nmae).toContain('Did you mean "name"?');
  });

  test("a form is read by each field's type", async () => {
    const form = "name=007&amount=007&alive=on&weight=1e3&notes=&worth=1.5&extra=%5B1%5D";
    const { body } = await api.admin.post("/api/specimens", form, {
      "content-type": "application/x-www-form-urlencoded",
    });
    expect(body).toMatchObject({
      name: "007",
      amount: 7,
      alive: true,
      weight: 1000,
      notes: null,
      worth: "1.5000",
      extra: [1],
    });
  });

  test("a record that was read can be sent back whole", async () => {
    const { id } = (await api.admin.post("/api/specimens", { name: "fern" })).body;
    const read = (await api.admin.get(`/api/specimens/${id}?include=shelf,labels`)).body;
    const { status, body } = await api.admin.send("PUT", `/api/specimens/${id}`, {
      ...read,
      id: 0,
      createdAt: "x",
      amount: 1,
    });
    expect([status, body.id, body.createdAt, body.amount]).toEqual([200, id, read.createdAt, 1]);
  });

  test("a password is stored as a hash and never comes back", async () => {
    const { body, text } = await api.admin.post("/api/specimens", { name: "fern", secret: "open sesame" });
    expect(text).not.toMatch(/secret|sesame/);
    const rows: any = await api.run(`select secret as c0 from specimen where id = ${body.id}`);
    expect(rows[0][0]).toMatch(/^\{scrypt\}/);
    for (const query of [
      "?fields=secret",
      "?sort=secret",
      "?filter[secret][isNull]=true",
      "/groups?by=secret",
      "/groups?max=secret",
    ]) {
      expect((await api.admin.get(`/api/specimens${query}`)).body.detail).toContain("write-only");
    }
  });
});
