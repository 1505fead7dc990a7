import { randomUUID } from "node:crypto";
import { describe, expect, test } from "@jest/globals";
import { ApiError, defineApp, Id, Password, Resource } from "../../engine/index.js";
import { describeOn, TARGETS } from "../support/databases.js";
import { jobRows, runJobs } from "../support/jobs.js";
import { Contract, Entry, Invoice, probe, User } from "./app.js";
import { TRANSPORTS, useInvoices } from "./support.js";

const key = () => ({ "idempotency-key": randomUUID() });
const brief = ({ problems }: any) => problems.map(({ id, outcome, code }: any) => [id, outcome, code]);

test("background is refused where a job would store a secret, or leave set written", () => {
  const run = () => {};
  @Resource({
    actions: {
      a: { access: "ADMIN", on: "resource", background: true, input: { pin: Password() }, run },
      b: { access: "ADMIN", on: "many", background: true, set: {}, run },
    },
  })
  class Thing {
    @Id() id!: number;
  }
  expect(() => defineApp({ resources: [Thing] })).toThrow(
    /action a has background and a secret.*action b has background, so set/s,
  );
});

describeOn(TARGETS, "actions on many", (target) => {
  const world = useInvoices(target);
  const { api, add, column, count, read } = world;
  const post = (action: string, body?: unknown, headers?: Record<string, string>) =>
    world.ada.post(`/api/invoices/actions/${action}`, body, headers);

  describe.each(TRANSPORTS)("over $name", (transport) => {
    const start = (action: string, body: unknown, headers?: Record<string, string>) =>
      transport.start(world.ada, action, body, headers);

    test("skips what is not ready, not allowed or changed, and tells of a hidden record as of none", async () => {
      const [ready, early, large, hidden, stale] = await add([{}, {}, { amount: 5_000 }, { hidden: true }, {}]);
      const [foreign] = await add(1, 1);
      await start("confirm", { ids: [early] });
      const ids = [ready, early, large, hidden, foreign, 999_999, stale, ready];
      const { version } = (await world.ada.get(`/api/invoices/${ready}?fields=version`)).body;
      const run = await start("confirm", { ids, versions: { [ready]: version, [stale]: "old" } });
      expect(run).toMatchObject({ state: "done", total: 7, done: 1, skipped: 6, failed: 0 });
      expect(run).not.toHaveProperty("id");
      expect(run.problems.map(({ code }: any) => code).join()).toBe(
        "CONFLICT,FORBIDDEN,NOT_FOUND,NOT_FOUND,NOT_FOUND,STALE",
      );
      expect(new Set(run.problems.slice(2, 5).map(({ message }: any) => message.replace(/\d+/, ""))).size).toBe(1);
      expect((await column("status")).join()).toBe("confirmed,confirmed,draft,draft,draft,draft");
    });

    test("takes a filter with its search and archive, and refuses a body that chooses nothing", async () => {
      const [, , archived] = await add([{ note: "oak" }, { note: "elm" }, { note: "oak" }, { hidden: true }]);
      await add(1, 1);
      expect(await start("archive", { ids: [archived] })).toMatchObject({ done: 1 });
      for (const body of [{}, { q: "oak" }, { ids: [archived], filter: {} }])
        expect(await start("raise", body)).toEqual({ error: "BAD_REQUEST" });
      expect(await start("raise", { ids: [] })).toMatchObject({ state: "done", total: 0 });
      expect(await start("raise", { filter: {}, q: "oak", archived: "all" })).toMatchObject({ total: 2 });
      expect(await start("raise", { filter: {} })).toMatchObject({ total: 2 });
      expect((await column("amount")).join()).toBe("2,1,1,0,0");
    });

    test("a record whose run fails is left whole and reported, and a repeat with the key runs nothing", async () => {
      const ids = await add([{}, { note: "refused" }, { note: "not ready" }, {}]);
      const sent = [{ ids, input: { text: "May" } }, key()] as const;
      const run = await start("book", ...sent);
      expect(run).toMatchObject({ state: "done", total: 4, done: 2, skipped: 1, failed: 1 });
      expect(run.problems[0]).toEqual({
        id: ids[1],
        outcome: "failed",
        code: "CONFLICT",
        message: "The ledger refuses it.",
      });
      expect(await start("book", ...sent)).toEqual(run);
      expect(await start("book", { ids: [ids[0]] }, sent[1])).toEqual({ error: "VALIDATION_FAILED" });
      expect([(await column("amount")).join(), await column("text", "entry")]).toEqual(["1,0,0,1", ["May", "May"]]);
      expect([await jobRows(api), await count("haricot_action_part")]).toEqual([[], 0]);
    });

    test("an action on many is one call with the records that are ready, and all or nothing", async () => {
      const ids = await add(3);
      await start("confirm", { ids: [ids[1]] });
      probe.during = () => Promise.reject(new ApiError("CONFLICT", "The bank is closed."));
      expect(await start("pay", { ids })).toEqual({ error: "CONFLICT" });
      probe.during = ({ records }) => ({
        message: "Paid.",
        file: { name: "a.csv", content: records.map(({ id }: any) => id).join() },
      });
      const base64 = Buffer.from(`${ids[0]},${ids[2]}`).toString("base64");
      expect(await start("pay", { ids })).toMatchObject({ done: 2, skipped: 1, message: "Paid.", file: { base64 } });
      expect(await start("pay", { ids })).toMatchObject({ done: 0, skipped: 3 });
      expect(probe.calls).toHaveLength(2);
    });

    test("an action on the resource takes its input, and runs once for a key", async () => {
      probe.during = ({ input }, { user }) => `${user.username} ${input.year}`;
      const headers = key();
      for (let round = 0; round < 2; round++)
        expect(await start("report", { year: 2026 }, headers)).toEqual({ state: "done", message: "ada 2026" });
      expect(await transport.start(api.guest, "report", { year: 1 })).toEqual({ error: "UNAUTHENTICATED" });
      expect(probe.calls).toHaveLength(1);
    });
  });

  test("records that share statements fail one by one", async () => {
    const notes = Array.from({ length: 12 }, (_, place) => ({
      note: place === 7 ? "n2" : place === 4 ? "invalid" : `n${place}`,
    }));
    const ids = await add(notes);
    const confirmed = (await post("confirm", { ids }, key())).body;
    expect([confirmed.done, brief(confirmed)]).toEqual([11, [[ids[4], "failed", "VALIDATION_FAILED"]]]);
    const { body } = await post("number", { ids });
    expect([body.done, brief(body)]).toEqual([11, [[ids[7], "failed", "CONFLICT"]]]);
  });

  test("a large one is a job over the records that matched at its start, in few statements", async () => {
    const ids = await add(1_100);
    const headers = key();
    const first = await post("raise", { filter: { amount: { lt: 5 } } }, headers);
    expect([first.status, first.headers.location]).toEqual([202, `/api/-/action-runs/${first.body.id}`]);
    expect(first.body).toMatchObject({
      state: "waiting",
      resource: "invoices",
      action: "raise",
      total: 1_100,
      done: 0,
    });
    await add(1);
    await api.records.delete(Invoice, ids[5]);
    expect((await api.statementsOf(() => runJobs(api))).length).toBeLessThan(60);
    const again = await post("raise", { filter: { amount: { lt: 5 } } }, headers);
    expect([again.status, again.body]).toEqual([200, await read(first.body.id)]);
    expect(again.body).toMatchObject({ state: "done", done: 1_099, skipped: 1 });
    expect([await count("invoice where amount = 1"), await count("invoice where amount = 0")]).toEqual([1_099, 1]);
    const [entry] = (await world.ada.get(`/api/invoices/${ids[0]}/history`)).body.data;
    expect([entry.actionName, JSON.stringify(entry).includes('"ada"')]).toEqual(["raise", true]);
  });

  test("a run is read and stopped by its starter and their tenant's administrators alone", async () => {
    const [own, other] = world.companies;
    const [bob, boss, stranger] = [
      await world.addUser("bob", "STAFF", own),
      await world.addUser("boss", "ADMIN", own),
      await world.addUser("stranger", "ADMIN", other),
    ];
    const { id } = (await post("post", { ids: await add(2) })).body;
    for (const client of [bob, stranger, api.guest]) {
      expect((await client.post(`/api/-/action-runs/${id}/stop`)).status).toBe(404);
      expect([(await read(id, client)).code, (await client.get("/api/-/action-runs")).body]).toEqual([
        "NOT_FOUND",
        { data: [] },
      ]);
    }
    expect((await world.ada.graphql("{ actionRuns { id state } }")).data.actionRuns).toEqual([
      { id, state: "waiting" },
    ]);
    expect(await read(id, api.admin)).toMatchObject({ total: 2 });
    const { data } = await boss.graphql(`mutation { stopActionRun(id: "${id}") { state problems { id } } }`);
    expect([data.stopActionRun, await runJobs(api), probe.calls]).toEqual([
      { state: "stopped", problems: null },
      [],
      [],
    ]);
  });

  test.each([
    ["is disabled", { enabled: false }, "disabled"],
    ["loses its role", { roleIds: [] }, "no longer allowed"],
    ["leaves the tenant", { companyId: null }, "tenant"],
  ])("a job stops when its account %s", async (what, change, reason) => {
    const eve = await world.addUser(what.replaceAll(" ", "-"), "STAFF", world.companies[0]);
    const { id } = (await eve.post("/api/invoices/actions/post", { ids: await add(3) })).body;
    probe.during = () => api.records.update<any>(User, eve.user.id, change);
    await runJobs(api);
    expect([await column("state", "haricot_action_run"), await column("amount")]).toEqual([
      ["stopped"],
      ["1", "0", "0"],
    ]);
    expect((await api.records.actionRun(id)).message).toContain(reason);
  });

  test("an action in the background reports progress, and keeps its file for its starter", async () => {
    const ids = await add([{}, { hidden: true }, {}]);
    probe.during = async ({ records, progress }, context) => {
      progress(1, records.length);
      await context.records.create(Entry, { invoice: records[0].id, text: context.user.username });
      return { message: "Ready.", file: { name: "all.zip", content: Uint8Array.of(0, 255) } };
    };
    const { id } = (await post("bundle", { ids })).body;
    await runJobs(api);
    const run = await read(id);
    expect(run).toMatchObject({
      state: "done",
      total: 3,
      done: 2,
      skipped: 1,
      message: "Ready.",
      download: { size: 2 },
    });
    const { bytes, headers } = await world.ada.get(run.download.url);
    expect([[...bytes], headers["content-type"]]).toEqual([[0, 255], "application/zip"]);
    expect((await world.ada.graphql(`{ actionRun(id: "${id}") { file { base64 } } }`)).data.actionRun.file.base64).toBe(
      "AP8=",
    );
    expect([(await api.admin.get(run.download.url)).status, await column("text", "entry")]).toEqual([404, ["ada"]]);
  });

  test("a file is an attachment with a safe name, also when it is replayed", async () => {
    probe.during = () => ({
      file: { name: '../Bericht "ü"\r\n.html', type: "text/html", content: "<script>ü</script>" },
    });
    const sent = key();
    for (const replayed of [undefined, "true"]) {
      const { headers, text } = await post("report", { year: 1 }, sent);
      expect([text, headers["idempotent-replayed"]]).toEqual(["<script>ü</script>", replayed]);
      expect(headers["content-disposition"]).toMatch(
        /^attachment; filename="Bericht _____\.html"; filename\*=UTF-8''Bericht%20_%C3%BC___\.html$/,
      );
      expect(headers["content-security-policy"]).toContain("sandbox");
    }
  });

  test("a resource that is written by version takes ids with their versions, and no filter", async () => {
    const { id, version } = await api.records.create(Contract, {});
    const end = (body: object) => world.ada.post("/api/contracts/actions/end", body);
    expect([(await end({ filter: {} })).status, (await end({ ids: [id] })).status]).toEqual([428, 428]);
    expect((await end({ ids: [id], versions: { [id]: version } })).body).toMatchObject({ done: 1 });
  });

  test("the records client runs them, and inside a transaction only after its commit", async () => {
    const ids = await add(2);
    expect(await api.records.actOnMany(Invoice, "raise", { filter: { amount: { eq: 0 } } })).toMatchObject({ done: 2 });
    const { id } = await api.records.transaction((records) => records.actOnMany(Invoice, "raise", { ids }));
    expect(await column("amount")).toEqual(["1", "1"]);
    await runJobs(api);
    expect([(await api.records.actionRun(id!)).state, await column("amount")]).toEqual(["done", ["2", "2"]]);
    expect(await api.records.actOnResource(Invoice, "report", { input: { year: 1 } })).toEqual({ state: "done" });
  });
});
