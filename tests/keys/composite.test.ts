import { expect, test } from "@jest/globals";
import fc from "fast-check";
import { upload } from "../files/app.js";
import { useApi } from "../support/api.js";
import { describeOn, TARGETS } from "../support/databases.js";
import { idsOf, TRANSPORTS } from "../support/transports.js";
import app, { Basket, Chore, Line, ok, Ware } from "./app.js";

const LINES = { type: "Line", plural: "lines" };
const ALARMS = { type: "Alarm", plural: "alarms" };
const CHORES = { type: "Chore", plural: "chores" };
const MIXTURES = { type: "Mixture", plural: "mixtures" };

describeOn(TARGETS, "keys that are made of fields", (target) => {
  const api = useApi(target, app);
  const post = async (path: string, data: object = {}) => ok(await api.admin.post(`/api/${path}`, data));
  const get = async (path: string) => ok(await api.admin.get(`/api/${path}`));
  const patch = (path: string, data: object) => api.admin.patch(`/api/${path}`, data);
  const remove = async (path: string) => ok(await api.admin.delete(`/api/${path}`));
  const ware = async () => (await api.records.create(Ware, { name: "ware" })).id;
  const basket = async () => (await api.records.create(Basket, {})).id;
  const line = async () => post("lines", { basketId: await basket(), wareId: await ware() });
  const importInto = (path: string, csv: string) =>
    api.admin.post(`/api/${path}/import`, csv, { "content-type": "text/csv" });

  test.each(TRANSPORTS)("$api: a record is made from its parts, and found by its id", async ({ via }) => {
    const lines = via(api.admin, LINES);
    const parts = { basketId: await basket(), wareId: await ware() };
    const { id } = (await lines.create(parts)).data;
    expect(id).toBe(`${parts.basketId}~${parts.wareId}`);
    expect(await lines.create(parts)).toMatchObject({ code: "CONFLICT", errors: { basketId: /./, wareId: /./ } });
    const sibling = (await lines.create({ ...parts, wareId: await ware() })).data.id;

    const { version } = (await lines.get(id, ["version"])).data;
    expect((await lines.update(id, { ...parts, qty: 2 }, ["qty"], version)).data).toEqual({ id, qty: 2 });
    expect((await lines.update(id, { qty: 3 }, [], version)).code).toBe("STALE");
    expect((await lines.get(sibling, ["qty"])).data.qty).toBe(1);
    expect(await lines.update(id, { wareId: await ware() })).toMatchObject({
      code: "VALIDATION_FAILED",
      errors: { wareId: expect.stringContaining("Would change the key") },
    });

    expect(idsOf(await lines.list({ filter: { id: { in: [id, sibling] } }, sort: ["-id"] }))).toEqual([sibling, id]);
    const others = { basketId: { eq: parts.basketId }, id: { ne: id } };
    expect(idsOf(await lines.list({ filter: others }))).toEqual([sibling]);
    expect((await lines.list({ filter: { id: { eq: "7" } } })).code).toBe("BAD_REQUEST");
    for (const wrong of [String(parts.basketId), `0${id}`, `${id}~1`, "a~b", "~", "1~99999999999999999999", "_~_"])
      expect((await lines.get(wrong)).code).toBe("NOT_FOUND");

    expect((await lines.delete(id)).code).toBeUndefined();
    expect([(await lines.get(id)).code, (await lines.get(sibling)).code]).toEqual(["NOT_FOUND", undefined]);
  });

  test("any text makes an id that is safe in a URL, and pages give every record once", async () => {
    const text = fc.oneof(
      fc.constantFrom("", ".", "..", "groups", "~", "_", "_QQ", "a/b?c#d%", "a", "A", "a ", "a\n", "\uFEFFa", "-1"),
      fc.string({ unit: "grapheme", maxLength: 6 }),
    );
    const all = fc.sample(fc.tuple(text, text), { seed: 18, numRuns: 40 });
    const pairs = [...new Map(all.map((pair) => [JSON.stringify(pair), pair])).values()];
    const operations = pairs.map(([site, name]) => ({
      op: "create",
      resource: "chores",
      data: { site, name, minutes: 7 },
    }));
    const ids: string[] = (await post("batch", { operations })).results.map(({ id }: any) => id);
    for (const [place, id] of ids.entries()) {
      expect(id).toMatch(/^[\w-]*~[\w-]*$/);
      expect(await get(`chores/${id}?fields=id,site,name`)).toEqual({
        id,
        site: pairs[place][0],
        name: pairs[place][1],
      });
    }
    const chores = TRANSPORTS[0].via(api.admin, CHORES);
    for (const sort of [["id"], ["-id"], ["name", "-site"], ["-minutes"]]) {
      const filter = { minutes: { eq: 7 } };
      const seen: string[] = [];
      for (let after: string | null | undefined; after !== null;) {
        const page = await chores.list({ filter, sort, limit: 9, after });
        seen.push(...idsOf(page));
        after = page.next;
      }
      expect(seen).toEqual(idsOf(await chores.list({ filter, sort, limit: 100 })));
      expect(seen.toSorted()).toEqual(ids.toSorted());
    }
  });

  test.each(TRANSPORTS)("$api: parts can be of any sortable type", async ({ via, api: name }) => {
    const mixtures = via(api.admin, MIXTURES);
    const parts = {
      on: name === "REST",
      kind: "two words",
      at: "2026-03-01T09:30:00.120Z",
      day: "2026-03-01",
      price: "10.50",
      token: "123e4567-e89b-42d3-a456-426614174000",
    };
    const { id } = (await mixtures.create(parts)).data;
    expect(id).toBe(`${Number(parts.on)}~_dHdvIHdvcmRz~20260301T093000120000~2026-03-01~_MTAuNQ~${parts.token}`);
    expect((await mixtures.update(id, { ...parts, rank: 1 }, Object.keys(parts))).data).toEqual({ id, ...parts });
    await remove(`mixtures/${id}`);
    expect(await post(`mixtures/${id}/restore`)).toMatchObject({ id, ...parts, rank: 1 });
  });

  test("an id that is longer than the change log's column has its history, its files and its restore", async () => {
    const name = "é".repeat(299);
    const guide = await upload(api.admin, "chores.guide", "guide.txt", Buffer.from("how to"));
    const { id } = await post("chores", { site: "long", name: `${name}a`, guide });
    const twin = await post("chores", { site: "long", name: `${name}b` });
    expect(id.length).toBeGreaterThan(800);
    ok(await patch(`chores/${id}`, { minutes: 5 }));
    expect((await api.admin.get(guide)).text).toBe("how to");
    await remove(`chores/${id}`);
    expect((await get("-/deleted/chores")).data).toMatchObject([{ recordId: id }]);
    expect(await post(`chores/${id}/restore`)).toMatchObject({ id, minutes: 5, guide });
    const actions = async (of: string) => (await get(`chores/${of}/history`)).data.map(({ action }: any) => action);
    expect([await actions(id), await actions(twin.id)]).toEqual([
      ["restore", "delete", "update", "create"],
      ["create"],
    ]);
    expect((await get(`history?recordId=${id}`)).data).toHaveLength(4);
  });

  test("children are written with their parent, and the database can number a part", async () => {
    const wares = [await ware(), await ware()];
    const remarks = [{ text: "one" }, { number: 900 }, { text: "three" }];
    const { id } = await post("baskets", { lines: wares.map((wareId) => ({ wareId, claims: [{}] })), remarks });
    const read = () => get(`baskets/${id}?include=lines.claims,remarks&fields=*,linesCount`);
    const made = await read();
    expect(made.lines.map((one: any) => [one.id, one.claims[0].lineId])).toEqual(
      wares.map((wareId) => [`${id}~${wareId}`, `${id}~${wareId}`]),
    );
    expect(made.remarks.map((one: any) => one.id)).toEqual(made.remarks.map((one: any) => `${id}~${one.number}`));
    const next = await api.admin.post("/api/remarks", { basketId: id });
    expect(ok(await api.admin.get(next.headers.location))).toEqual(next.body);

    const edits = made.lines.map((one: any, place: number) => ({ ...one, claims: undefined, qty: 5 + place }));
    ok(await patch(`baskets/${id}`, { lines: edits }));
    expect((await read()).lines.map(({ qty }: any) => qty)).toEqual([5, 6]);
    ok(await patch(`baskets/${id}`, { lines: [{ id: made.lines[0].id, _delete: true }] }));
    expect((await read()).linesCount).toBe(1);
  });

  test("a composite foreign key is read, filtered, sorted, grouped, cleared and restored by its id", async () => {
    const [first, second] = [await line(), await line()];
    const claim = await post("claims", { lineId: first.id, swapId: second.id });
    const other = await post("claims", { lineId: second.id });
    expect(Object.keys(claim).toSorted()).toEqual(["id", "lineId", "swapId"]);
    expect((await get(`claims/${claim.id}?include=swap.ware`)).swap).toMatchObject({ id: second.id, ware: {} });
    const found = async (query: string) =>
      (await get(`claims?filter[id][gte]=${claim.id}&${query}`)).data.map(({ id }: any) => id);
    expect(await found(`filter[swapId]=${second.id}`)).toEqual([claim.id]);
    expect(await found("filter[swapId][isNull]=true")).toEqual([other.id]);
    expect(await found(`filter[line][id]=${second.id}`)).toEqual([other.id]);
    expect(await found("sort=-lineId")).toEqual([other.id, claim.id]);
    expect(await found("sort=-line.id")).toEqual([other.id, claim.id]);
    expect((await get(`claims/groups?by=swapId&filter[id][gte]=${claim.id}`)).data).toEqual([
      { key: { swapId: second.id }, count: 1 },
      { key: { swapId: null }, count: 1 },
    ]);
    const missing = `${first.basketId}~${second.wareId}`;
    expect((await patch(`claims/${claim.id}`, { lineId: missing })).body.errors).toEqual({
      lineId: expect.any(String),
    });

    const dryRun = await get(`-/dry-run/delete/baskets?id=${second.basketId}`);
    expect(JSON.stringify(dryRun)).toMatch(/"lines".*"claims"/);
    const refused = await get(`-/dry-run/delete/wares?id=${second.wareId}`);
    expect(JSON.stringify(refused)).toContain(`"id":"${second.id}"`);
    await remove(`baskets/${second.basketId}`);
    expect([(await get(`claims/${claim.id}`)).swapId, await found("")]).toEqual([null, [claim.id]]);
    await post(`baskets/${second.basketId}/restore`);
    expect([await get(`claims/${claim.id}`), await get(`claims/${other.id}`)]).toEqual([claim, other]);
  });

  test.each(TRANSPORTS)("$api: fields that share a column follow each other", async ({ via, api: site }) => {
    const alarms = via(api.admin, ALARMS);
    const chore = async (name: string, at = site) => (await api.records.create(Chore, { site: at, name })).id;
    const [sweep, mop, far] = [await chore("sweep"), await chore("mop"), await chore("sweep", `far ${site}`)];
    const fields = ["site", "choreName", "choreId"];
    const { data: made } = await alarms.create({ code: "a", choreId: sweep }, fields);
    expect(made).toEqual({ id: `${site}~a`, site, choreName: "sweep", choreId: sweep });
    const update = async (data: object) => {
      const outcome = await alarms.update(made.id, data, fields);
      return outcome.errors ? Object.keys(outcome.errors).toSorted() : [outcome.data.choreName, outcome.data.choreId];
    };
    expect(await update({ choreName: "mop" })).toEqual(["mop", mop]);
    expect(await update({ site, choreName: "sweep", choreId: sweep })).toEqual(["sweep", sweep]);
    expect(await update({ choreName: "sweep", choreId: mop })).toEqual(["choreId", "choreName"]);
    expect(await update({ choreName: "sweep", choreId: null })).toEqual(["choreId", "choreName"]);
    expect(await update({ choreName: "nap" })).toEqual(["choreId"]);
    expect(await update({ choreId: far })).toEqual(["choreId"]);
    expect(await update({ choreId: null })).toEqual([null, null]);
    expect(await update({ choreId: mop })).toEqual(["mop", mop]);
    expect((await alarms.create({ site, code: "b", choreId: far })).errors).toEqual({
      site: expect.stringContaining("different values"),
      choreId: expect.any(String),
    });
    expect(Object.keys((await alarms.create({ code: "b" })).errors ?? {})).toEqual(["site"]);

    expect((await alarms.update(made.id, { extraIds: [sweep, mop] }, ["extraIds"])).data.extraIds).toEqual([
      mop,
      sweep,
    ]);
    expect((await alarms.update(made.id, { extraIds: [far] })).errors).toEqual({ extraIds: expect.any(String) });
    await remove(`chores/${mop}`);
    expect(await get(`alarms/${made.id}`)).toMatchObject({ site, choreName: null, choreId: null, extraIds: [sweep] });
    await post(`chores/${mop}/restore`);
    expect(await get(`alarms/${made.id}`)).toMatchObject({ choreName: "mop", extraIds: [mop, sweep] });

    expect((await post("snoozes", { alarmId: made.id })).id).toBe(made.id);
    expect((await get(`snoozes/${made.id}?include=alarm.chore`)).alarm.chore.id).toBe(mop);
  });

  test("a row rule holds by id, through a relation's columns, and in the history", async () => {
    const user = await api.addUser("ann", "USER");
    const [hidden, open] = [
      await post("chores", { site: "secret", name: "x" }),
      await post("chores", { site: "open", name: "x" }),
    ];
    expect((await user.get(`/api/chores/${hidden.id}`)).status).toBe(404);
    expect((await user.post("/api/alarms", { site: "secret", code: "a", choreName: "x" })).status).toBe(422);
    await remove(`chores/${hidden.id}`);
    await remove(`chores/${open.id}`);
    const deleted = ok(await user.get("/api/-/deleted/chores")).data.map(({ recordId }: any) => recordId);
    expect([deleted.includes(open.id), deleted.includes(hidden.id)]).toEqual([true, false]);
  });

  test("hooks and field rules see the fields that a relation sets", async () => {
    const user = await api.addUser("bob", "USER");
    const [dust, paint] = [
      await post("chores", { site: "hall", name: "dust" }),
      await post("chores", { site: "hall", name: "paint" }),
    ];
    expect((await post("tickets", { choreId: dust.id })).id).toBe("hall~4");
    expect((await user.patch("/api/tickets/hall~4", { choreId: paint.id })).status).toBe(403);
    expect((await user.patch("/api/tickets/hall~4", { choreId: dust.id })).status).toBe(200);

    ok(await patch("tickets/hall~4", { choreId: paint.id }));
    await remove(`chores/${dust.id}`);
    const change = (await get("tickets/hall~4/history")).data.at(-1).id;
    expect((await api.admin.post("/api/tickets/hall~4/revert", { change })).status).toBe(422);
    expect((await post("tickets/hall~4/revert", { change, skipMissing: true })).choreName).toBe("paint");
  });

  test("a shared column is no way to change, read or guess at what is closed", async () => {
    const user = await api.addUser("eve", "USER");
    for (const id of ["east~mop", "east~wax", "west~mop", "west~wax"])
      await post("chores", { site: id.slice(0, 4), name: id.slice(5) });
    const shift = `shifts/${(await post("shifts", { choreId: "east~mop", backupId: "east~wax" })).id}`;
    expect((await user.patch(`/api/${shift}`, { choreId: "west~mop" })).status).toBe(403);
    expect((await user.patch(`/api/${shift}`, { choreId: "east~wax" })).status).toBe(200);

    const audit = `/api/audits/${(await post("audits", { choreId: "east~mop" })).id}`;
    const { status, text } = await user.patch(audit, { choreName: "none" });
    expect([status, text]).toEqual([422, expect.not.stringContaining("east")]);
    for (const choreId of ["east~mop", "west~mop"]) expect((await user.patch(audit, { choreId })).status).toBe(403);
  });

  test.each(TRANSPORTS)("$api: a number is its own id", async ({ via, api: name }) => {
    const [seasons, year] = [via(api.admin, { type: "Season", plural: "seasons" }), name === "REST" ? 2020 : 2030];
    const { id } = (await seasons.create({ year })).data;
    expect((await seasons.create({ year: year + 1, previousId: id }, ["previousId"])).data.previousId).toBe(
      String(year),
    );
    expect((await seasons.get(id, ["year"])).data).toEqual({ id, year });
  });

  test("a key that is a foreign key has its parent's id, along a chain", async () => {
    const { id } = await post("wares", { name: "fish", crates: [{ weight: 9, coldCrates: [{ degrees: -18 }] }] });
    const cold = await get(`cold-crates/${id}?include=crate.ware`);
    expect(cold).toMatchObject({ id, crateId: id, degrees: -18, crate: { id, ware: { name: "fish" } } });
    expect((await get(`wares/${id}?include=crates`)).crates).toMatchObject([{ id, weight: 9 }]);
    expect((await api.admin.post("/api/crates", { wareId: id })).status).toBe(409);
    expect((await api.admin.post("/api/crates", { wareId: 99_999 })).status).toBe(422);
    expect((await patch(`crates/${id}`, { wareId: await ware() })).status).toBe(422);
    await remove(`wares/${id}`);
    expect((await api.admin.get(`/api/cold-crates/${id}`)).status).toBe(404);
    await post(`wares/${id}/restore`);
    expect(await get(`cold-crates/${id}?include=crate.ware`)).toEqual(cold);
  });

  test("a date is its own id, and links go both ways between such keys", async () => {
    const { id } = await line();
    expect((await post("holidays", { day: "2026-12-25", lineIds: [id] })).id).toBe("2026-12-25");
    const linked = await get(`lines/${id}?fields=holidayIds,version`);
    expect(linked.holidayIds).toEqual(["2026-12-25"]);
    expect((await get("holidays?filter[id][gte]=2026-12-01&include=lines")).data).toMatchObject([{ lines: [{ id }] }]);
    expect((await api.admin.get("/api/holidays/2026-13-01")).status).toBe(404);
    const unlinked = ok(await patch("holidays/2026-12-25", { lineIds: [] }));
    expect([unlinked.lineIds, (await api.records.get(Line, id))?.holidayIds]).toEqual([[], []]);
  });

  test("an export imports back, and a file without ids finds records by their parts", async () => {
    const { id, basketId, wareId } = await line();
    const file = (await api.admin.get(`/api/lines/export?filter[id]=${id}`)).text;
    expect(ok(await importInto("lines", file))).toEqual({ created: 0, updated: 1 });
    const csv = `basketId,wareId,qty\n${basketId},${wareId},8\n${basketId},${await ware()},9\n`;
    expect(ok(await importInto("lines", csv))).toEqual({ created: 1, updated: 1 });
    expect((await get(`lines/${id}`)).qty).toBe(8);
    await remove(`lines/${id}`);
    expect(ok(await importInto("lines", `id,qty\n${id},4\n`))).toEqual({ created: 1, updated: 0 });
    expect(await get(`lines/${id}`)).toMatchObject({ basketId, wareId, qty: 4 });
    ok(await importInto("remarks", `basketId,number\n${basketId},5000\n`));
    expect((await post("remarks", { basketId })).number).toBe(5001);
    expect(ok(await importInto("claims", `lineId\n${id}\n`))).toEqual({ created: 1, updated: 0 });
  });

  test("a repeated create is answered once, and the changes feed names the record", async () => {
    const { next: cursor } = await get("changes?resource=lines");
    const data = { basketId: await basket(), wareId: await ware() };
    const send = async () => ok(await api.admin.post("/api/lines", data, { "idempotency-key": "a-key-for-one-line" }));
    const made = await send();
    expect(await send()).toEqual(made);
    await remove(`lines/${made.id}`);
    expect((await get(`changes?resource=lines&after=${cursor}`)).data).toMatchObject([
      { id: made.id },
      { id: made.id },
    ]);
  });
});
