import { afterAll, afterEach, beforeAll, expect, test } from "@jest/globals";
import { Item } from "../../schema/item.js";
import { Order } from "../../schema/order.js";
import { startProxy } from "../drivers/proxy.js";
import { haricot, PASSWORD, ROOT, signInTo } from "../host/process.js";
import { type Api, startApi, useApi } from "../support/api.js";
import { describeOnMostDrivers, describeOnOneDriver, TARGETS } from "../support/databases.js";

const SERVERS = TARGETS.filter(({ driver }) => driver !== "embedded");
const LAMP = { name: "lamp", model: "L", price: "1.00", qty: 10 };

// `written` is whether the order exists when its connection is lost.
const CUTS = [
  { moment: "before the commit", written: false },
  { moment: "as the commit sets out", written: false },
  { moment: "after the commit, in place of its answer", written: true },
] as const;

describeOnMostDrivers(SERVERS, "a connection that is cut", (target) => {
  const api = useApi(target);
  let proxy: Awaited<ReturnType<typeof startProxy>> | undefined;
  let exposed: Api;
  beforeAll(async () => {
    proxy = target.driver === "tcp" ? await startProxy(api.database.url!) : undefined;
    exposed = await startApi(api.database, undefined, proxy && { DATABASE_URL: proxy.url });
  });
  afterEach(() => api.database.standIn?.reset());
  afterAll(async () => {
    await exposed.stop();
    await proxy?.stop();
  });

  function cut(moment: (typeof CUTS)[number]["moment"]) {
    const { standIn } = api.database;
    // PostgreSQL ends a statement with NUL, which tells this one from "read committed".
    const commit = target.dialect === "postgres" ? "commit\0" : "commit";
    if (moment === "before the commit") {
      // A value, since a prepared statement's text travels only once.
      proxy?.loseAnswerTo("EUR");
      standIn?.dropConnection({ when: "after", sql: /^insert .*?into .orders/ });
    } else if (moment === "as the commit sets out") {
      proxy?.loseRequest(commit);
      standIn?.dropConnection({ action: "CommitTransaction" });
    } else {
      proxy?.loseAnswerTo(commit);
      standIn?.dropConnection({ when: "after", action: "CommitTransaction" });
    }
  }

  test.each(CUTS)(
    "$moment leaves all or nothing, and a retry with the key orders once",
    async ({ moment, written }) => {
      const { id } = await api.records.create(Item, LAMP);
      const buyer = exposed.client(api.admin.headers);
      const order = () =>
        buyer.post("/api/orders/place", { lines: [{ itemId: id, qty: 3 }] }, { "idempotency-key": moment });
      const state = async () => ({
        left: (await api.records.get(Item, id))!.qty,
        orders: await api.records.count(Order, { lines: { itemId: { eq: id } } }),
        logged: (await api.admin.get(`/api/items/${id}/history`)).body.data.length,
      });
      const [untouched, ordered] = [
        { left: 10, orders: 0, logged: 1 },
        { left: 7, orders: 1, logged: 2 },
      ];

      cut(moment);
      expect(await order()).toMatchObject({ status: 503, headers: { "retry-after": expect.any(String) } });
      expect(await state()).toEqual(written ? ordered : untouched);
      const retry = await order();
      expect([retry.status, retry.headers["idempotent-replayed"]]).toEqual([201, written ? "true" : undefined]);
      expect(await state()).toEqual(ordered);
    },
  );
});

describeOnOneDriver(
  SERVERS.filter(({ driver }) => driver === "tcp"),
  "two server processes",
  (target) => {
    const api = useApi(target);

    test("with 10 in stock and 50 buyers at once, exactly 10 succeed", async () => {
      const { id } = await api.records.create(Item, LAMP);
      const env = { ...api.database.env, PORT: "0", ADMIN_PASSWORD: PASSWORD };
      const processes = [0, 1].map(() => haricot(["start"], { cwd: ROOT, env }));
      const servers = await Promise.all(processes.map((server) => signInTo(server)));
      const answers = await Promise.all(
        Array.from({ length: 50 }, (_, n) =>
          servers[n % 2]!.send("POST", "/api/orders/place", { lines: [{ itemId: id, qty: 1 }] }),
        ),
      );
      for (const server of processes) server.signalGroup("SIGTERM");
      await Promise.all(processes.map(({ exit }) => exit));

      expect(answers.map(({ status }) => status).toSorted((a, b) => a - b)).toEqual([
        ...Array(10).fill(201),
        ...Array(40).fill(409),
      ]);
      expect([(await api.records.get(Item, id))!.qty, await api.records.count(Order)]).toEqual([0, 10]);
    });
  },
);
