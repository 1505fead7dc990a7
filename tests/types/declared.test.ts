import { afterAll, beforeAll, describe, expect, test } from "@jest/globals";
import fc from "fast-check";
import { intervalFromWords, intervalInWords } from "../../admin/widgets/parts/interval-words.js";
import { assignedIn } from "../../cli/adopt/triggers.js";
import { defineApp } from "../../engine/app.js";
import * as h from "../../engine/index.js";
import { unlessInvalid } from "../../engine/model/field-type.js";
import { binaryType } from "../../engine/model/fields/binary.js";
import { intervalType } from "../../engine/model/fields/interval.js";
import { connect, type Connection, resource } from "../migrations/support.js";
import { type Api, startApi } from "../support/api.js";
import { describeOn, TARGETS } from "../support/databases.js";
import { OTHER_UUID, UUID } from "./samples.js";

const OPEN = { access: { read: h.anyone, write: h.anyone, delete: h.anyone }, history: true };

describeOn(TARGETS, "times, lists and bytes in a table that Haricot makes", (target) => {
  const isMysql = target.dialect === "mysql";
  const defaults = {
    opens: "09:30:00.5",
    sizes: ["S", "L"],
    tags: ["a'\\", null],
    counts: [1, 2],
    seen: ["2026-03-01T09:30:00.000Z"],
    hash: "AP8=",
    photo: "AP8=",
    flags: "0110",
    fee: "1.50",
    big: "1.00",
    token: UUID,
    ...(!isMysql && { lead: "P1DT2H", rate: "1.50", fees: ["1.50"] }),
  };
  const Owner = resource(
    "Owner",
    { id: h.Id({ type: "uuid", binary: true }), active: h.Bool() },
    { ...OPEN, existing: true },
  );
  const Kit = resource(
    "Kit",
    {
      owner: h.BelongsTo(() => Owner, { optional: true }),
      fans: h.ManyToMany(() => Owner),
      opens: h.TimeOfDay({ default: defaults.opens }),
      sizes: h.SetOf(["S", "M", "L"], { default: ["L", "S"] }),
      tags: h.ListOf(h.Text({ max: 5, optional: true }), { default: defaults.tags }),
      counts: h.ListOf(h.Integer(), { default: defaults.counts }),
      seen: h.ListOf(h.Timestamp(), { default: defaults.seen }),
      hash: h.Binary({ max: 16, default: defaults.hash }),
      photo: h.Binary({ default: defaults.photo }),
      flags: h.Bits({ length: 4, default: defaults.flags }),
      fee: h.Money({ default: defaults.fee }),
      big: h.Numeric({ precision: 50, scale: 2, default: "1" }),
      token: h.Uuid({ binary: true, default: UUID }),
      ...(!isMysql && {
        lead: h.Interval({ default: defaults.lead }),
        rate: h.Numeric({ default: defaults.rate }),
        fees: h.ListOf(h.Money(), { default: defaults.fees }),
      }),
    },
    OPEN,
  );
  const app = defineApp({ resources: [Owner, Kit] });
  let old: Connection;
  let api: Api;
  beforeAll(async () => {
    old = await connect(await target.create());
    const [key, flag, id] = isMysql
      ? ["binary(16)", "tinyint(1)", `x'${UUID.replaceAll("-", "")}'`]
      : ["uuid", "boolean", `'${UUID}'`];
    await old.sql(
      `create table owner (id ${key} primary key, active ${flag})`,
      `insert into owner values (${id}, true)`,
    );
    await old.migrate(app);
    expect(await old.migrate(app, { plan: true })).toMatchObject({ changes: [], problems: [], warnings: [] });
    const unstorable = resource("Odd", {
      page: h.Native(),
      span: isMysql ? h.Interval() : h.TimeOfDay({ elapsed: true }),
    });
    const { problems } = await old.migrate([unstorable], { plan: true });
    expect(problems).toEqual([
      expect.stringMatching(/^Odd.page .* cannot get a column. @Native serves only/),
      expect.stringMatching(/^Odd.span .* cannot get a column.* Use @/),
    ]);
    await old.close();
    api = await startApi(old.database, app);
  });
  afterAll(async () => {
    await api?.stop();
    await old?.database.drop();
  });

  test("the columns have the declared defaults, and filters find them", async () => {
    await api.run("insert into kit (owner_id) values (null)");
    const filter = {
      tags: { has: "a'\\" },
      counts: { has: 2 },
      sizes: { has: "L" },
      seen: { has: defaults.seen[0] },
      fee: { gt: "1.49" },
    };
    const { body } = await api.guest.get(`/api/kits?filter=${encodeURIComponent(JSON.stringify(filter))}`);
    expect(body.data).toEqual([{ id: 1, ownerId: null, fanIds: [], ...defaults }]);
    expect((await api.guest.get("/api/kits?filter[counts][has]=3")).body.data).toEqual([]);
    expect(await api.records.get(Kit, 1)).toMatchObject({ seen: [new Date(defaults.seen[0]!)] });
  });

  test("an element keeps to the rules of its type", async () => {
    const { body } = await api.guest.post("/api/kits", { tags: ["a", "too long"], counts: [null], seen: "now" });
    expect(body.errors).toEqual({
      tags: "Element 2: Must be at most 5 characters; this has 8.",
      counts: "Element 1: Required.",
      seen: "Must be a list.",
    });
  });

  test("what points to a binary UUID is stored as it is, and found by its index", async () => {
    const { body } = await api.guest.post("/api/kits?include=owner", { ownerId: UUID, fanIds: [UUID] });
    expect(body).toMatchObject({ owner: { id: UUID }, fanIds: [UUID] });
    expect((await api.guest.post("/api/kits", { ownerId: OTHER_UUID })).status).toBe(422);
    const [lookUp] = await api.statementsOf(() => api.guest.get(`/api/owners/${UUID}?fields=active`));
    expect(lookUp).toMatch(/where t0..id. (=|in) /);
  });

  (isMysql ? test : test.skip)("a 2 that turns up in a boolean's column outlasts a write and a restore", async () => {
    await api.run("insert into owner values (unhex('ff000000000040008000000000000001'), 2)");
    const path = `/api/owners/${OTHER_UUID}`;
    const { body } = await api.guest.get(path);
    expect((await api.guest.send("PUT", path, body)).body.active).toBe(true);
    await api.guest.delete(path);
    await api.guest.post(`${path}/restore`);
    expect(await api.run("select concat(max(active)) from owner")).toEqual([["2"]]);
    expect((await api.guest.patch(path, { active: false })).body.active).toBe(false);
  });

  (isMysql ? test.skip : test)("an array that is no plain list is read as text, and stays", async () => {
    await api.run("insert into kit (id, counts) values (50, '{{1,2},{3,4}}'), (51, '[0:1]={1,2}')");
    for (const [id, counts] of [
      [50, "{{1,2},{3,4}}"],
      [51, "[0:1]={1,2}"],
    ]) {
      const { body } = await api.guest.get(`/api/kits/${id}`);
      expect((await api.guest.send("PUT", `/api/kits/${id}`, { ...body, flags: "1111" })).body.counts).toBe(counts);
      await api.guest.delete(`/api/kits/${id}`);
      expect((await api.guest.post(`/api/kits/${id}/restore`)).body.counts).toBe(counts);
    }
    const { data, errors } = await api.guest.graphql("{ kit(id: 50) { flags counts } }");
    expect([data.kit, errors[0].message]).toEqual([
      { flags: "1111", counts: null },
      expect.stringContaining("several dimensions"),
    ]);
  });

  (isMysql ? test.skip : test)("any interval and any text in a list come back as they were sent", async () => {
    const part = (unit: string, most: number) =>
      fc.integer({ min: -most, max: most }).map((amount) => `${amount}${unit}`);
    const seconds = fc.integer({ min: -99_999_999, max: 99_999_999 }).map((micro) => `${(micro / 1e6).toFixed(6)}S`);
    const lead = fc
      .tuple(part("M", 2e9), part("DT", 2e9), part("H", 2e9), seconds)
      .map((parts) => `P${parts.join("")}`);
    const tags = fc.array(
      fc.option(fc.string({ unit: fc.constantFrom(...'\\"{}, \né'.split(""), "NULL"), maxLength: 1 })),
    );
    const sent = fc.sample(fc.record({ lead, tags }), { seed: 1, numRuns: 40 });
    await api.guest.post("/api/batch", {
      operations: sent.map((data) => ({ op: "create", resource: "kits", data: { ...data, flags: "0001" } })),
    });
    const { data } = (await api.guest.get("/api/kits?filter[flags]=0001&fields=lead,tags&limit=50")).body;
    expect(data).toMatchObject(sent.map((one) => ({ tags: one.tags, lead: intervalType().parse(one.lead) })));
    for (const one of data) expect(intervalFromWords(intervalInWords(one.lead))).toBe(one.lead);
  });
});

describe("reading text", () => {
  test("base64 is taken only in the one spelling that it is read in", () => {
    const text = fc.string({ unit: fc.constantFrom("A", "B", "Q", "g", "/", "=", " "), maxLength: 8 });
    fc.assert(
      fc.property(text, (given) => {
        const isCanonical = Buffer.from(given, "base64").toString("base64") === given;
        expect(unlessInvalid(() => binaryType().parse(given)) !== undefined).toBe(isCanonical);
      }),
      { seed: 1, numRuns: 2_000 },
    );
  });

  test.each([
    ["begin NEW.a := 1; new.b = 2; return new; end", ["a", "b"]],
    ['begin if new.a = 1 and new.b = 2 then new."C""" := \'new.d := 1\'; end if; -- ; new.e := 1\nend', ['C"']],
    ["begin select x, y into strict new.a, new.b from t where z = new.c; end", ["a", "b"]],
    ["SET NEW.a = coalesce(1, NEW.b = 2), NEW.`c d` = 3", ["a", "c d"]],
    ["begin update t set n = new.a, m = new.b where new.c = 1; insert into log values (new.d); end", []],
  ])("a trigger's source %j sets %j", (source, columns) => {
    expect(assignedIn(source)).toEqual(columns);
  });
});
