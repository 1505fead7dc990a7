// The Lambda functions in this process, between stand-ins for API Gateway and for Lambda's queue of events.
import { afterAll, afterEach, beforeAll, expect, jest, test } from "@jest/globals";
import { restFunction } from "../../engine/lambda.js";
import { startLiveFunction } from "../../engine/host/lambda/live-function.js";
import { LIVE_LIMITS } from "../../engine/model/live-limits.js";
import { jsonLog } from "../../engine/log.js";
import { OPERATOR, startAws } from "../deploy/support/aws.js";
import { answerOf, HTTP_API } from "../host/events.js";
import { SAMPLE_WITHOUT_DATA as app, useApi } from "../support/api.js";
import { describeOnMostDrivers, TARGETS } from "../support/databases.js";
import { startGateway } from "./gateway-stand-in.js";
import { bareSocket, changes, closeSockets, connect, LAMP } from "./support.js";

describeOnMostDrivers(
  TARGETS.filter(({ driver }) => driver !== "embedded"),
  "behind API Gateway",
  (target) => {
    const api = useApi(target);
    const rest = restFunction(app);
    const queued: unknown[] = [];
    const requests: any[] = [];
    const outerEnv = { ...process.env };
    let env: Record<string, string>;
    let live: Awaited<ReturnType<typeof startLiveFunction>>;
    let gateway: Awaited<ReturnType<typeof startGateway>>;
    let aws: Awaited<ReturnType<typeof startAws>>;
    let lambdaStatus = 202;

    const send = async (method: string, url: string, body?: unknown, { headers } = api.admin) =>
      answerOf(HTTP_API, await rest(HTTP_API.event({ method, url, body, headers })));
    /** All at once, as so many instances would. */
    const runQueued = () => Promise.all(queued.splice(0).map(() => live.handle({ deliver: true })));
    const rows = async (table: string) => (await api.run(`select 'y' as c0 from haricot_${table}`)).length;
    async function subscribed(query: string, variables = {}, { headers } = api.admin) {
      const socket = await connect(gateway.url, headers);
      const subscription = socket.subscribe(query, variables);
      await gateway.answered(3);
      return { ...socket, ...subscription };
    }

    beforeAll(async () => {
      gateway = await startGateway((event) => live.handle(event));
      const lambda = ({ body }) => (queued.push(JSON.parse(body.toString())), { status: lambdaStatus });
      aws = await startAws({ "execute-api": gateway.service, lambda }, () => []);
      env = {
        ...api.database.env,
        ...(await api.database.standIn?.listen()),
        SESSION_CACHE_SECONDS: "300",
        AWS_EC2_METADATA_DISABLED: "true",
        AWS_ACCESS_KEY_ID: OPERATOR,
        AWS_SECRET_ACCESS_KEY: "dummy",
        AWS_REGION: "us-east-1",
        AWS_ENDPOINT_URL: aws.url,
        HARICOT_LIVE_URL: "wss://a1b2c3.execute-api.us-east-1.amazonaws.com/live",
        HARICOT_LIVE_FUNCTION: "shop-live",
      };
      Object.assign(process.env, env);
      const write = process.stdout.write.bind(process.stdout);
      jest
        .spyOn(process.stdout, "write")
        .mockImplementation((line) =>
          String(line).startsWith('{"time"') ? requests.push(JSON.parse(String(line))) > 0 : write(line),
        );
      live = await startLiveFunction(
        app,
        env,
        jsonLog(() => {}),
      );
      await send("GET", "/api/auth/me");
    });
    afterEach(async () => {
      await closeSockets();
      await gateway.reset();
      Object.assign(gateway.faults, { throttled: false, losesDisconnects: false, ageMs: 0 });
      queued.length = 0;
    });
    afterAll(async () => {
      await gateway.stop();
      await Promise.all([live.close(), rest.close()]);
      aws.stop();
      jest.restoreAllMocks();
      for (const name of Object.keys(env)) delete process.env[name];
      Object.assign(process.env, outerEnv);
    });

    test("while nobody subscribes a write wakes no function, and on PostgreSQL is one statement", async () => {
      const { headers } = await send("POST", "/api/items", LAMP);
      await send("PATCH", headers.location, { qty: 1 });
      expect(queued).toEqual([]);
      if (target.dialect === "postgres")
        expect(requests.slice(-2)).toMatchObject([{ statements: 1 }, { statements: 1 }]);
    });

    test("a writer only queues an event; overlapping fan-outs send each change once, in order", async () => {
      const { ticket } = (await send("POST", "/api/auth/ticket")).body;
      const socket = await connect(gateway.url, { ticket });
      const { take, items, stop } = socket.subscribe(changes("item", "action record { qty }"));
      await gateway.answered(3);
      expect(queued.splice(0)).toEqual([{ deliver: true, settle: true }]);
      const { headers } = await send("POST", "/api/items", { ...LAMP, qty: 1 });
      await send("PATCH", headers.location, { qty: 2 });
      if (target.dialect === "postgres") expect(requests.at(-1)).toMatchObject({ statements: 1 });
      await send("POST", "/api/batch", { operations: [{ op: "create", resource: "items", data: LAMP }] });
      expect([queued.length, items]).toEqual([3, []]);
      await runQueued();
      await send("DELETE", headers.location);
      await runQueued();
      expect((await take(4)).map(({ action, record }) => record?.qty ?? action)).toEqual([1, 2, 3, "delete"]);

      stop();
      await gateway.answered(4);
      expect([await rows("socket"), await rows("subscription")]).toEqual([1, 0]);
      await socket.close();
      await gateway.answered(5);
      expect(await rows("socket")).toBe(0);
      expect((await connect(gateway.url, { ticket })).cursor).toBeUndefined();
    });

    if (target.name !== "postgres-data-api") return;

    test("a client must offer the subprotocol, and sign in before it subscribes", async () => {
      await expect(bareSocket(gateway.url, "graphql-ws")).rejects.toThrow("400");
      const { send: say, closed } = await bareSocket(gateway.url);
      say({ type: "subscribe", id: "1", payload: { query: changes("book", "id") } });
      await closed;
      expect(await rows("subscription")).toBe(0);
    });

    test("an idle socket's pings, and its end after two hours, do not reach the database", async () => {
      gateway.faults.ageMs = 2 * 3_600_000;
      const before = api.database.standIn!.calls.length;
      const { send: say, take, socket } = await bareSocket(gateway.url);
      say({ type: "ping" });
      expect(await take()).toEqual([{ type: "pong" }]);
      socket.close();
      await gateway.answered(3);
      expect(api.database.standIn!.calls.length).toBe(before);
    });

    test("a socket that went unannounced is cleared by the 410, and its client catches up with the cursor", async () => {
      const query = changes("item", "record { name }");
      const { close, cursor } = await subscribed(query);
      gateway.faults.losesDisconnects = true;
      await close();
      await gateway.reset();
      gateway.faults.losesDisconnects = false;
      await send("POST", "/api/items", { ...LAMP, name: "Missed" });
      await runQueued();
      expect([await rows("socket"), await rows("subscription")]).toEqual([0, 0]);
      const { take } = await subscribed(query, { after: cursor });
      await runQueued();
      expect(await take()).toEqual([{ record: { name: "Missed" } }]);
    });

    test("a record too large for a frame comes as its id, and the socket stays", async () => {
      const { take } = await subscribed(changes("book", "id record { a: description b: description }"));
      const large = await send("POST", "/api/books", { name: "A", price: "1", description: "語".repeat(6_000) });
      await send("POST", "/api/books", { name: "B", price: "1", description: "Short" });
      await runQueued();
      expect(await take(2)).toMatchObject([
        { id: String(large.body.id), record: null, errors: [{ extensions: { code: "TOO_LARGE" } }] },
        { record: { a: "Short" } },
      ]);
    });

    test("a change outlasts a refused event and a throttled gateway", async () => {
      const { take } = await subscribed(changes("item", "record { name }"));
      lambdaStatus = 403;
      expect((await send("POST", "/api/items", { ...LAMP, name: "Kept" })).status).toBe(201);
      lambdaStatus = 202;
      gateway.faults.throttled = true;
      await expect(live.handle({ deliver: true })).rejects.toThrow("took no message");
      gateway.faults.throttled = false;
      await live.handle({ deliver: true });
      expect(await take()).toEqual([{ record: { name: "Kept" } }]);
    });

    test("an invocation that runs out of time hands the rest to another", async () => {
      const { take } = await subscribed(changes("item", "action"));
      const operations = Array(LIVE_LIMITS.batch + 1).fill({ op: "create", resource: "items", data: LAMP });
      await send("POST", "/api/batch", { operations });
      queued.length = 0;
      const left = [180_000, 180_000, 10_000];
      await live.handle({ deliver: true }, { getRemainingTimeInMillis: () => left.shift()! });
      expect(queued).toEqual([{ deliver: true }]);
      await runQueued();
      expect(await take(operations.length)).toHaveLength(operations.length);
    });

    test("an entry that cannot be read ends the subscription that resumes over it, while others share their reads", async () => {
      const query = changes("item", "record { name }");
      const { subscribe } = await connect(gateway.url, api.admin.headers);
      await api.run(`insert into haricot_change (table_name, record_id, action, changed_at, new_values)
        values ('item', '0', 'create', ${Date.now()}, 'no JSON')`);
      const broken = subscribe(query);
      const others = Array.from({ length: 5 }, () => subscribe(query, { after: null }));
      await gateway.answered(8);
      await send("POST", "/api/items", { ...LAMP, name: "Shared" });
      const { calls } = api.database.standIn!;
      const before = calls.length;
      await live.handle({ deliver: true });
      for (const { take } of others) expect(await take()).toEqual([{ record: { name: "Shared" } }]);
      expect(await broken.take()).toMatchObject([{ ended: [{ extensions: { code: "INTERNAL" } }] }]);
      expect(calls.slice(before).filter((call) => JSON.stringify(call).includes('from \\"item\\"'))).toHaveLength(1);
    });

    test("signing out ends the subscriptions, and the token opens no other socket", async () => {
      const user = await api.signIn("admin");
      const { take, closed } = await subscribed(changes("item", "id"), {}, user);
      queued.length = 0;
      await send("POST", "/api/auth/logout", undefined, user);
      await runQueued();
      expect(await take()).toMatchObject([{ ended: [{ extensions: { code: "UNAUTHENTICATED" } }] }]);
      await closed;
      expect((await connect(gateway.url, user.headers)).cursor).toBeUndefined();
    });

    test("an account's connections are counted in the database", async () => {
      const limit = jest.replaceProperty(LIVE_LIMITS, "connectionsPerAccount", 1);
      const cursors: unknown[] = [];
      for (const params of [api.admin.headers, api.admin.headers, undefined])
        cursors.push((await connect(gateway.url, params)).cursor);
      limit.restore();
      expect(cursors).toEqual([expect.any(String), undefined, expect.any(String)]);
    });
  },
);
