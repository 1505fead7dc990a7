/** @own-sandbox */
// Lambda freezes a function that has answered, and kills one that is late. So whatever is true of the database at the
// moment of the answer stays true.
import { setTimeout as sleep } from "node:timers/promises";
import { afterAll, afterEach, beforeAll, expect, jest, test } from "@jest/globals";
import { anyone, defineApp, Id, Resource, type Route, Text } from "haricot";
import { raw } from "../../engine/db/sql.js";
import { graphqlFunction, migrateFunction, restFunction } from "../../engine/lambda.js";
import { useApi } from "../support/api.js";
import { describeOnEachDriver, TARGETS } from "../support/databases.js";
import { answerOf, HTTP_API, type Plain } from "./events.js";

const never = () => new Promise<void>(() => {});

// Time runs out only when a test says so. The timers that depend on it are told from others by their length.
const LIMIT_MS = 200_000;
const timers: { ms: number; timer: any; expire: () => void }[] = [];
const realSetTimeout = setTimeout;
function watchTimers() {
  jest.spyOn(globalThis, "setTimeout").mockImplementation(((expire: any, ms = 0, ...rest: unknown[]) => {
    const timer = realSetTimeout(expire, ms, ...rest);
    if (ms > LIMIT_MS - 15_000 && ms <= LIMIT_MS) timers.push({ ms, timer, expire });
    return timer;
  }) as any);
}
async function leave(msLeft: number) {
  for (const { ms, timer, expire } of timers.toSorted((a, b) => a.ms - b.ms)) {
    await sleep(0);
    if (ms > LIMIT_MS - msLeft || timer._destroyed) continue;
    clearTimeout(timer);
    expire();
  }
}
const leaveTimeToRollBack = () => leave(2_500);
const leaveTimeToAnswer = () => leave(250);
let afterFirstUpdate = () => {};

@Resource({
  access: { read: anyone, write: anyone },
  hooks: { afterWrite: ({ record }) => (record?.name === "stuck" ? leaveTimeToRollBack().then(never) : undefined) },
})
class Note {
  @Id() id!: number;
  @Text() name!: string;
}

@Resource({ access: { read: anyone, write: anyone } })
class Memo {
  @Id() id!: number;
  @Text() name!: string;
}

const route = (path: string, handle: Route["handle"]): Route => ({ method: "POST", path, access: anyone, handle });
const app = defineApp({
  resources: [Note, Memo],
  routes: [
    route("/both", ({ records }) =>
      records.transaction(async () => {
        await records.update(Note, 1, { name: "changed" });
        afterFirstUpdate();
        await records.update(Note, 2, { name: "changed" });
      }),
    ),
    route("/forget", ({ records }) => {
      void records.get(Note, 1).then(() => records.update(Note, 1, { name: "not awaited" }));
    }),
  ],
});

describeOnEachDriver(
  TARGETS.filter(({ driver }) => driver !== "embedded"),
  "a Lambda function's remaining time",
  (target) => {
    const api = useApi(target, app);
    const [rest, graphql] = [restFunction(app), graphqlFunction(app)];
    const lines: string[] = [];
    const standIn = () => api.database.standIn!;
    const names = async (table = "note", lock = "") =>
      (await api.run(`select name from ${table} order by id ${lock}`)) as any;

    const context = { getRemainingTimeInMillis: () => LIMIT_MS };
    async function send(request: Plain) {
      const handler = request.url === "/graphql" ? graphql : rest;
      return answerOf(HTTP_API, await handler(HTTP_API.event({ method: "POST", ...request }), context));
    }

    beforeAll(async () => {
      Object.assign(process.env, api.database.env, { DB_STATEMENT_TIMEOUT_SECONDS: "600" });
      watchTimers();
      jest.spyOn(process.stdout, "write").mockImplementation((line) => lines.push(String(line)) > 0);
      for (const name of ["first", "second"]) await send({ url: "/api/notes", body: { name } });
      await send({ url: "/graphql", body: { query: "{ notes { totalCount } }" } });
    });
    afterEach(async () => {
      api.database.standIn?.reset();
      lines.length = timers.length = 0;
      afterFirstUpdate = () => {};
      await api.run("update note set name = 'kept'");
    });
    afterAll(async () => {
      jest.restoreAllMocks();
      for (const name of Object.keys(api.database.env)) delete process.env[name];
      await Promise.all([rest.close(), graphql.close()]);
    });

    test("a hook that hangs is answered for, and its row is free by then", async () => {
      const query = 'mutation { updateNote(id: 1, data: { name: "stuck" }) { id } }';
      const { body } = await send({ url: "/graphql", body: { query } });
      expect(body.errors[0].message).toMatch(/time limit of [\d.]+ s\. Nothing was changed/);
      expect(api.database.standIn?.openTransactions ?? 0).toBe(0);
      expect(await names("note", "for update nowait")).not.toContainEqual(["stuck"]);
    });

    test("a statement that outlasts the function leaves no transaction for it to end", async () => {
      await api.runtime.db.transaction(async (rival) => {
        await rival.execute(raw("update note set name = 'rival' where id = 2"));
        afterFirstUpdate = () => void sleep(300).then(leaveTimeToRollBack);
        const { status, body } = await send({ url: "/api/both" });
        expect([status, body.detail]).toEqual([503, expect.stringContaining("Nothing was changed")]);
        expect(api.database.standIn?.openTransactions ?? 1).toBe(1);
        expect(lines.join()).not.toContain("may stay locked");
      });
      expect(await names("note", "for update")).toEqual([["kept"], ["rival"]]);
    });

    test("a write that nothing awaits is finished before the answer", async () => {
      expect((await send({ url: "/api/forget" })).status).toBe(204);
      expect(await names("note", "for update nowait")).toEqual([["not awaited"], ["kept"]]);
    });

    if (target.driver !== "data-api") return;

    test("a rollback that is lost several times arrives before the answer", async () => {
      standIn().dropConnection({ when: "after", sql: /^update|^with .*\(update/s });
      standIn().dropConnection({ action: "RollbackTransaction", times: 6 });
      expect((await send({ url: "/api/both" })).status).toBe(503);
      expect(standIn().openTransactions).toBe(0);
    });

    if (target.dialect !== "postgres") return;

    test("a rollback that cannot arrive does not cost the answer, and the log says what is left", async () => {
      standIn().dropConnection({ action: "CommitTransaction" });
      standIn().dropConnection({ action: "RollbackTransaction" });
      standIn().interleave(() => leaveTimeToAnswer().then(never), { action: "RollbackTransaction" });
      expect((await send({ url: "/api/both" })).status).toBe(503);
      expect(lines.join()).toContain("may stay locked");
    });

    test("waiting for a cluster to wake ends in time, and the write is not sent later", async () => {
      standIn().pause();
      standIn().interleave(() => void sleep(20).then(leaveTimeToRollBack), { when: "after" });
      const { status, headers } = await send({ url: "/api/memos", body: { name: "late" } });
      expect([status, headers["retry-after"]]).toEqual([503, "15"]);
      standIn().reset();
      await sleep(300);
      expect(await names("memo")).toEqual([]);
    });

    test("a commit whose answer does not come in time is not reported as undone", async () => {
      standIn().interleave(() => leaveTimeToAnswer().then(never), { when: "after", action: "CommitTransaction" });
      const { status, body } = await send({ url: "/api/both" });
      expect([status, body.detail]).toEqual([503, expect.stringContaining("may have been saved")]);
    });

    test("a migration waits for a new cluster, and one that runs out of time says what to do", async () => {
      const request = { adminPassword: "not needed here", allowDataLoss: false, isRollback: false };
      standIn().fail("DatabaseNotFoundException");
      standIn().fail("HttpEndpointNotEnabledException");
      standIn().pause({ calls: 2 });
      expect(await migrateFunction(app)(request, context)).toEqual({ outcome: "done" });

      standIn().interleave(() => leaveTimeToAnswer().then(never));
      expect(await migrateFunction(app)(request, context)).toEqual({
        outcome: "refused",
        reason: expect.stringContaining("haricot migrate --stage"),
      });
    });
  },
);
