// Acme takes the same steps in two databases. In one it is alone; in the other a rival works between its steps. No answer
// may differ, and no step of Acme's may change what the rival has.
// For a longer run: TEST_ROUNDS=200 TEST_SEED=7 npm run -s jest -- tests/tenants/isolation
import { afterAll, beforeAll, expect, test } from "@jest/globals";
import fc from "fast-check";
import { changes, closeSockets, connect } from "../live/support.js";
import type { Client } from "../support/api.js";
import { describeOnOneDriver, TARGETS } from "../support/databases.js";
import { skipHashingKnownPassword } from "../support/known-password.js";
import { LEVEL } from "../support/level.js";
import { useReceiver } from "../webhooks/receiver.js";
import { HOOKS } from "./paths-app.js";
import type { Step } from "./step.js";
import { ACME_STEPS, byRecord, CONFINED, feed, restPages, RIVAL_STEPS, WITH_ARCHIVE } from "./steps.js";
import { MOVED, OWN_IDS, RIVAL_IDS, startWorld, type World } from "./world.js";

/** In four, each member takes each path once. */
const ROUNDS = Number(process.env.TEST_ROUNDS ?? (LEVEL === "release" ? 8 : 4));
const SEED = Number(process.env.TEST_SEED ?? 1);

/** Times, and what is random or counts the whole log. A version is numbered, so a change of one still shows. */
function comparable() {
  const versions = new Map<string, number>();
  const numbered = (text: string) => versions.get(text) ?? versions.set(text, versions.size).size - 1;
  return (answer: unknown): unknown =>
    JSON.parse(
      JSON.stringify(answer ?? null)
        .replace(/\d{4}-\d\d-\d\dT[\d:.]+Z/g, "TIME")
        .replace(/[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}/g, "UUID")
        .replace(/files\/[\da-f]{32}/g, "files/ID")
        .replace(/("(?:cursor|messageId|requestId)\\?":\\?")[^"\\]+/g, "$1")
        .replace(/("version\\?":\\?")([^"\\]+)/g, (_, start: string, version: string) => start + numbered(version)),
    );
}

/** Every path once in each round, by staff, a manager, the company's administrator and a visiting one in turn. */
function roundsOf(steps: Record<string, fc.Arbitrary<Step>>, seed: number, rounds = ROUNDS) {
  const drawn = Object.entries(steps).map(([path, step], place) => ({
    path,
    all: fc.sample(step, { seed: Math.imul(seed * 100 + place, 0x9e3779b1), numRuns: rounds, unbiased: true }),
  }));
  return Array.from({ length: rounds }, (_, round) =>
    drawn.map(({ path, all }, place) => ({ path, member: (round + place) % 4, ...all[round]! })),
  );
}

async function messagesOf(admin: Client) {
  const [{ id }] = (await admin.get(HOOKS)).body.data;
  const bodies: unknown[] = [];
  for (let after = ""; after !== null;) {
    const { data, next } = (await admin.get(`${HOOKS}/${id}/deliveries?limit=200${after && `&after=${after}`}`)).body;
    const fields = data.map((one: any) => `d${one.id}: webhookDelivery(webhook: ${id}, id: ${one.id}) { body }`);
    for (let start = 0; start < fields.length; start += 20) {
      const found = await admin.graphql(`{ ${fields.slice(start, start + 20).join(" ")} }`);
      bodies.push(...Object.values<any>(found.data).map(({ body }) => JSON.parse(body)));
    }
    after = next;
  }
  return byRecord(bodies);
}

/** Brings back what has been deleted or archived, or later rounds would find nothing to work on. */
async function replenish({ root, rival }: World) {
  for (const path of CONFINED) {
    const present = (await root.get(`/api/${path}?fields=id&sort=id&limit=20`)).body.data.map(({ id }: any) => id);
    const wanted = [...OWN_IDS, ...(rival.length > 0 ? RIVAL_IDS : []), ...(path === "drawings" ? [MOVED] : [])];
    for (const id of wanted.filter((one) => !present.includes(one))) {
      await root.post(`/api/${path}/${id}/restore`, {});
      if (WITH_ARCHIVE.includes(path)) await root.post(`/api/${path}/${id}/unarchive`, {});
    }
  }
}

/** Its rows, as the administrator who sees all reads them, and its endpoint. */
async function rivalsPart({ root, rival }: World) {
  // A part's totals count Acme's stray below it.
  const select = (path: string) => (WITH_ARCHIVE.includes(path) ? "name,qty,version&archived=all" : "*,version");
  const lists = CONFINED.map(
    async (path) => (await root.get(`/api/${path}?filter[id][lt]=8&fields=${select(path)}`)).body.data,
  );
  return Promise.all([
    ...lists,
    rival[2]!.get(HOOKS).then(({ body }) => body),
    rival[2]!.get("/api/projects?include=tasks,notes").then(({ body }) => body),
  ]);
}

/** All the events of projects, tasks and remarks since the start, over a socket. One last write of each marks their end. */
async function replayed({ server, acme, cursor }: World) {
  const tasks = [{ name: "last" }];
  const { body } = await acme[1]!.post("/api/projects?include=tasks", { name: "last", tasks });
  await acme[1]!.post("/api/remarks", { name: "last", taskId: body.tasks[0].id });
  const selections = {
    project: "machine { name } products { name projectsCount }",
    task: "project { name }",
    remark: "drawing { name }",
  };
  const follow = async (member: Client) => {
    const socket = await connect(server.socketUrl, member.headers);
    const each = Object.entries(selections).map(async ([name, more]) => {
      const { take } = socket.subscribe(changes(name, `action id record { name ${more} }`), { after: cursor });
      const events: any[] = [];
      while (events.at(-1)?.record?.name !== "last" && !events.at(-1)?.ended) events.push(...(await take()));
      return byRecord(events);
    });
    return Promise.all(each);
  };
  return Promise.all(acme.map(follow));
}

describeOnOneDriver(TARGETS, "a tenant beside another", (target) => {
  const receiver = useReceiver();
  const worlds: World[] = [];
  const [inOne, inOther] = [comparable(), comparable()];
  skipHashingKnownPassword();
  beforeAll(async () => {
    worlds.push(...(await Promise.all([false, true].map((hasRival) => startWorld(target, receiver.url, hasRival)))));
  });
  afterAll(async () => {
    await closeSockets();
    for (const world of worlds) await world.stop();
  });

  async function expectSame(asked: unknown, ask: (world: World) => Promise<unknown>) {
    const [alone, beside] = await Promise.all(worlds.map(ask));
    expect({ asked, answer: inOther(beside) }).toEqual({ asked, answer: inOne(alone) });
    expect(JSON.stringify(alone)).not.toContain("INTERNAL");
    return alone;
  }

  test(
    "gets the answers that it would get alone, on every path, and changes nothing of the other's",
    async () => {
      const crowded = worlds[1]!;
      const theirRounds = roundsOf(RIVAL_STEPS, SEED + 1_000);
      const served = new Set<string>();
      async function take(round: number, step: Step & { path: string; member: number }) {
        const { path, member, asked } = step;
        const answer = await expectSame({ round, path, member, asked }, (world) =>
          step.run(world.acme[member]!, world),
        );
        if (/^\{\}$|"status":20|^\{"data":\{|^\[\{"resource"|^\["\{\\"data\\":\[\{/.test(JSON.stringify(answer)))
          served.add(path);
      }
      for (const [round, steps] of roundsOf(ACME_STEPS, SEED).entries()) {
        await Promise.all(worlds.map(replenish));
        for (const step of theirRounds[round]!) await step.run(crowded.rival[step.member]!, crowded);
        await Promise.all(worlds.map((world) => world.joinStrays()));
        const theirs = await rivalsPart(crowded);
        for (const step of steps) await take(round, step);
        expect({ round, theirs: await rivalsPart(crowded) }).toEqual({ round, theirs });
      }
      // Two refusals would be equal too, so a path that has met nothing else is taken again.
      for (const [round, steps] of roundsOf(ACME_STEPS, SEED + 2_000, 24).entries())
        for (const step of steps) if (!served.has(step.path)) await take(ROUNDS + round, step);
      expect([...served].toSorted()).toEqual(Object.keys(ACME_STEPS).toSorted());

      for (const member of [0, 2, 3])
        await expectSame({ member, path: "feed" }, ({ acme, cursor }) => feed(acme[member]!, cursor));
      await expectSame("the whole log", ({ acme }) => restPages(acme[2]!, "/api/history"));
      for (const path of CONFINED)
        await expectSame(`deleted ${path}`, ({ acme }) => restPages(acme[2]!, `/api/-/deleted/${path}`));
      const messages = await expectSame("webhooks' messages", ({ acme }) => messagesOf(acme[2]!));
      expect(new Set((messages as any[]).map(({ type }) => type.split(".")[1])).size).toBe(3);
      expect(JSON.stringify(await expectSame("sockets", replayed))).not.toContain("ended");
    },
    60_000 + ROUNDS * 25_000,
  );
});
