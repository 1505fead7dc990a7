// Real servers that are killed, and frozen past their lease, in the middle of a run.
import { setTimeout as sleep } from "node:timers/promises";
import { afterAll, beforeAll, expect, test } from "@jest/globals";
import { folderWith } from "../deploy/support/packaging.js";
import { haricot, type Launched, PASSWORD, signInTo } from "../host/process.js";
import { describeOnInRelease, targetsNamed, type TestDatabase } from "../support/databases.js";

const SCHEMA = `
import { setTimeout as sleep } from "node:timers/promises";
import { defineApp, Id, Integer, ManyToMany, Password, Resource, Text, Username } from "haricot";

@Resource({})
class Role { @Id() id!: number; @Text({ unique: true }) name!: string; }
@Resource({ table: "users" })
class User { @Id() id!: number; @Username() username!: string; @Password() password!: string; @ManyToMany(() => Role) roles?: Role[]; }
@Resource({ access: { read: "ADMIN", write: "ADMIN" } })
class Entry { @Id() id!: number; @Integer() counter!: number; }

const set = ({ record }) => ({ n: record.n + 1 });
@Resource({
  access: { read: "ADMIN", write: "ADMIN" },
  actions: {
    raise: { access: "ADMIN", set },
    book: { access: "ADMIN", set, async run({ record }, { records }) {
      await records.create(Entry, { counter: record.id });
      console.log("booking", record.id);
      await sleep(2);
    } },
  },
  hooks: { afterWrite({ action, record }) { if (action === "update" && record.id % 100 === 0) console.log("written", record.id); } },
})
class Counter { @Id() id!: number; @Integer({ default: 0 }) n!: number; }

export default defineApp({ resources: [Role, User, Entry, Counter], accounts: { resource: User } });
`;

const RECORDS = 2_000;
const BOOKED = 300;

describeOnInRelease(targetsNamed("postgres", "mysql"), "a run among faults", (target) => {
  let database: TestDatabase;
  let cwd: string;
  let front: Awaited<ReturnType<typeof signInTo>>;
  const servers: Launched[] = [];

  function start(env: Record<string, string> = {}) {
    const given = { ...database.env, PORT: "0", ADMIN_PASSWORD: PASSWORD, JOB_LEASE_SECONDS: "2", ...env };
    servers.push(haricot(["start"], { cwd, env: given }));
    return servers.at(-1)!;
  }
  const kill = (server: Launched) => (server.signalGroup("SIGKILL"), server.exit);
  const countOf = async (query: string) => (await front.get(`/api/${query}&count=true&limit=1`)).body.total;

  async function ended(id: string) {
    for (;;) {
      const { body } = await front.get(`/api/-/action-runs/${id}`);
      if (!["waiting", "running"].includes(body.state)) return body;
      await sleep(100);
    }
  }

  beforeAll(async () => {
    database = await target.create();
    cwd = folderWith({ "schema/index.ts": SCHEMA });
    front = await signInTo(start({ JOB_CONCURRENCY: "0" }));
    const operations = Array.from({ length: 1_000 }, () => ({ op: "create", resource: "counters", data: {} }));
    for (let made = 0; made < RECORDS; made += 1_000) await front.send("POST", "/api/batch", { operations });
  }, 60_000);
  afterAll(async () => {
    await Promise.all(servers.map(kill));
    await database?.drop();
  });

  test("pieces are written once, though a worker is killed inside one", async () => {
    const { id } = (await front.send("POST", "/api/counters/actions/raise", { filter: {} })).body;
    const doomed = start();
    await doomed.printed(/written 400/);
    await kill(doomed);
    expect((await front.get(`/api/-/action-runs/${id}`)).body.state).toBe("running");
    const next = start();
    expect(await ended(id)).toMatchObject({ state: "done", done: RECORDS, skipped: 0, failed: 0 });
    expect(await countOf("counters?filter[n]=1")).toBe(RECORDS);
    await kill(next);
  }, 120_000);

  test("each record is done once, though one worker is killed and another wakes after its lease", async () => {
    const { id } = (await front.send("POST", "/api/counters/actions/book", { filter: { id: { lte: BOOKED } } })).body;
    const doomed = start();
    await doomed.printed(/booking 20\n/);
    await kill(doomed);
    const frozen = start();
    await frozen.printed(/booking 60\n/);
    frozen.signalGroup("SIGSTOP");
    const other = start();
    await other.printed(/Panel/);
    while ((await front.get("/api/-/jobs?state=running")).body.data[0]?.attempts === 1) await sleep(100);
    frozen.signalGroup("SIGCONT");
    expect(await ended(id)).toMatchObject({ state: "done", done: BOOKED, failed: 0 });
    const { body } = await front.get("/api/entries/groups?by=counter&limit=1000");
    expect(body.data.map(({ count }: any) => count)).toEqual(Array.from({ length: BOOKED }, () => 1));
    expect(await countOf("counters?filter[n]=2")).toBe(BOOKED);
  }, 120_000);
});
