import { setTimeout as sleep } from "node:timers/promises";
import { afterAll, afterEach, beforeAll, expect, test } from "@jest/globals";
import { anyone, defineApp, defineJob, Id, Resource } from "../../engine/index.js";
import { describeOn, type TestDatabase, TARGETS } from "../support/databases.js";
import { startServer } from "../support/server.js";

@Resource({ access: { read: anyone } })
class Thing {
  @Id() id!: number;
}

const events: string[] = [];

/** `server` tells the servers of one test apart. */
function appOf(server: string) {
  const note = defineJob<string>({
    name: "note",
    retryDelaySeconds: 0.01,
    async run(what, { job }) {
      events.push(`${server} began ${what}`);
      if (what === "flaky" && job.attempt === 1) throw new Error("Not yet.");
      if (what === "slow") await sleep(100);
      events.push(`${server} ended ${what}`);
    },
  });
  const handle = ({ enqueue, params, query }: any) =>
    enqueue(note, params.what, query.has("in") ? { runAt: new Date(Date.now() + Number(query.get("in"))) } : {});
  return defineApp({
    resources: [Thing],
    jobs: [note],
    routes: [{ method: "POST", path: "/note/:what", access: anyone, handle }],
  });
}

async function seen(event: string): Promise<void> {
  while (!events.includes(event)) await sleep(5);
}

describeOn(TARGETS, "a Node server", (target) => {
  let database: TestDatabase;
  const stops: (() => Promise<void>)[] = [];
  async function start(name: string, env?: Record<string, string>) {
    const { url, stop } = await startServer(database, appOf(name), env);
    stops.push(stop);
    return { post: (path: string) => fetch(`${url}/api/note/${path}`, { method: "POST" }) };
  }
  const stopAll = () => Promise.all(stops.splice(0).map((stop) => stop()));
  beforeAll(async () => void (database = await target.create()));
  afterEach(async () => {
    await stopAll();
    events.length = 0;
  });
  afterAll(() => database.drop());

  test("runs what is queued, what is due later and what has failed, and lets a job end before it stops", async () => {
    const server = await start("A");
    for (const path of ["later?in=200", "flaky"]) await server.post(path);
    await seen("A ended flaky");
    await seen("A ended later");
    await server.post("slow");
    await seen("A began slow");
    await stopAll();
    expect(events.filter((event) => event.includes("flaky"))).toEqual([
      "A began flaky",
      "A began flaky",
      "A ended flaky",
    ]);
    expect(events.at(-1)).toBe("A ended slow");
  });

  test("with JOB_CONCURRENCY=0 leaves its jobs to another", async () => {
    const web = await start("A", { JOB_CONCURRENCY: "0" });
    await web.post("before");
    const isShared = target.name !== "embedded";
    if (!isShared) await stopAll();
    await start("B");
    await seen("B ended before");
    if (isShared) await web.post("after").then(() => seen("B ended after"));
    expect(events.filter((event) => event.startsWith("A"))).toEqual([]);
  });
});
