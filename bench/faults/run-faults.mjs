import { setTimeout as sleep } from "node:timers/promises";
import { signIn } from "../lib/haricot.mjs";
import { seeded } from "../lib/random.mjs";
import { check, checkTheChecks } from "./checks.mjs";
import { createClient } from "./client.mjs";
import { startInstance } from "./instance.mjs";
import { countJobs, unfinishedJobs } from "./job-checks.mjs";
import { createBareTables } from "./races.mjs";
import { strikesFor } from "./strikes.mjs";
import { createWorker, openLedger } from "./workload.mjs";

const CLIENTS = 8;
// Keeps the stock from running out, however fast the machine.
const PAUSE_MS = 40;
const MOST_WRITES_BETWEEN = 40;
const LONGEST_FAULT_MS = 90_000;

/** Every kind comes once before any comes twice. */
function schedule({ faults, seed, ...options }) {
  const [kinds, random] = [strikesFor(options), seeded(seed)];
  const count = faults ?? kinds.length;
  return Array.from({ length: Math.ceil(count / kinds.length) }, () => random.shuffled(kinds))
    .flat()
    .slice(0, count);
}

async function strikeInTurn(instance, random, { waiting, struck, ledger, quick }) {
  for (let next = waiting.shift(); next; next = waiting.shift()) {
    const [name, strike] = next;
    const due = ledger.acknowledged + random.between(1, quick ? 4 : MOST_WRITES_BETWEEN);
    while (ledger.acknowledged < due) await sleep(10, undefined, { ref: false });
    const late = sleep(LONGEST_FAULT_MS, "late", { ref: false });
    if ((await Promise.race([strike(instance, random), late])) === "late") throw new Error(`"${name}" never struck.`);
    struck.push(name);
  }
}

async function follow(client, ledger, isOver) {
  ledger.followed = [];
  for (let since = "0"; ;) {
    const wasOver = isOver();
    const { data, next } = await client.read(`/api/history?since=${since}&limit=200`);
    ledger.followed.push(...data.map(({ id }) => id));
    if (wasOver && next === since) return;
    since = next;
    if (!wasOver) await sleep(200);
  }
}

async function underFaults(database, instances, options) {
  const { seed, keys, quick } = options;
  const urls = instances.map(({ url }) => url);
  const signedIn = await signIn(urls[0]);
  const counts = { repeated: 0, replayed: 0 };
  const clientOf = (name, more) =>
    createClient({ urls, signedIn, keys, counts, random: seeded(`${seed} ${name}`), ...more });
  const setup = clientOf("setup", { keys: true });
  const ledger = await openLedger(setup);
  // So that even a short run has races that end in each way.
  const { race } = createWorker("setup", setup, ledger, seeded(`${seed} setup`));
  await race({ inTurn: true, moves: true });
  await race({ inTurn: true, moves: false, restores: true });
  await race({ inTurn: true, moves: false, restores: false });

  const [waiting, struck] = [schedule(options), []];
  let [striking, writing] = [true, true];
  const strikes = Promise.all(
    instances.map((instance, n) =>
      strikeInTurn(instance, seeded(`${seed} faults ${n}`), { waiting, struck, ledger, quick }),
    ),
  ).finally(() => (striking = false));
  const writes = Promise.all(
    Array.from({ length: CLIENTS }, async (_, n) => {
      const { write } = createWorker(`c${n}`, clientOf(n), ledger, seeded(`${seed} writes ${n}`));
      while (striking) await Promise.all([write(), sleep(PAUSE_MS)]);
      // Each server must take writes again, with no help.
      const alone = clientOf(n, { urls: [urls[n % urls.length]] });
      await createWorker(`last${n}`, alone, ledger, seeded(`${seed} last ${n}`)).write();
    }),
  ).finally(() => (writing = false));
  await Promise.all([strikes, writes, follow(clientOf("follower"), ledger, () => !writing)]);

  const unfinished = await unfinishedJobs(database);
  const findings = [...ledger.surprises, ...unfinished, ...instances.flatMap(({ misdeeds }) => misdeeds())];
  findings.push(...(await check(database, ledger)), ...(await checkTheChecks(database, ledger)));
  return {
    struck,
    acknowledged: ledger.acknowledged,
    orders: ledger.orders.size,
    races: ledger.races.length,
    ...counts,
    ...(await countJobs(database)),
    findings,
  };
}

/** Two servers on a database with no rows. Gives the counts, and `findings`, which is empty if all was well. */
export async function runFaults(database, options) {
  await createBareTables(database);
  // The servers give a statement one second, which is as long as PostgreSQL waits before it looks for a deadlock.
  if (database.dialect === "postgres") {
    await database.query(`alter database ${new URL(database.url).pathname.slice(1)} set deadlock_timeout = '100ms'`);
  }
  const instances = [];
  try {
    for (let n = 0; n < 2; n++) instances.push(await startInstance(database, options.overDataApi));
    await Promise.all(instances.map(({ start }) => start()));
    return await underFaults(database, instances, options);
  } finally {
    await Promise.all(instances.map(({ stop }) => stop()));
  }
}
