// node bench/jobs.mjs [--jobs N] [--rounds N]
// Jobs a second, and the time from queuing a job to its start, beside graphile-worker. The method is in docs/jobs.md.
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs } from "node:util";
import { withDatabase } from "./lib/databases.mjs";
import { HARICOT } from "./lib/haricot.mjs";
import { BENCH, freePort, install, installNode, NODE, SCRATCH } from "./lib/prepare.mjs";
import { isRunning, launch, QUIET, stop } from "./lib/processes.mjs";
import { median, ratio, table, whole } from "./lib/report.mjs";

const { values } = parseArgs({
  options: { jobs: { type: "string", default: "50000" }, rounds: { type: "string", default: "5" } },
});
const [JOBS, ROUNDS] = [Number(values.jobs), Number(values.rounds)];
const TIMED = 100;
const PATIENCE_MS = 180_000;

const node = await installNode();
const peer = { name: "graphile-worker", source: join(BENCH, "jobs/graphile-worker"), node: NODE };
const dir = join(SCRATCH, peer.name);
await install({ ...peer, dir }, node);

const graphile = (name, options) => ({
  name,
  cwd: dir,
  args: ["server.mjs"],
  env: { WORKER_OPTIONS: JSON.stringify(options) },
  table: "graphile_worker._private_jobs",
  fill: `select count(*) from graphile_worker.add_jobs(array(
    select json_populate_record(null::graphile_worker.job_spec,
      json_build_object('identifier', 'count', 'payload', json_build_object('n', n)))
    from generate_series(1, ${JOBS}) n))`,
  left: "select id from graphile_worker._private_jobs limit 1",
});

const haricot = (name, env) => ({
  name,
  cwd: join(BENCH, "jobs"),
  args: [HARICOT, "start"],
  env,
  table: "haricot_job",
  fill: `insert into haricot_job (name, payload, state, run_at, next_at, created_at)
    select 'count', json_build_object('n', n), 'waiting', 0, 0, 0 from generate_series(1, ${JOBS}) n`,
  left: "select id from haricot_job where name = 'count' and next_at is not null limit 1",
});

const BATCHING = { localQueue: { size: 500 }, completeJobBatchDelay: 0, failJobBatchDelay: 0 };

/** In pairs. */
const TARGETS = [
  haricot("Haricot"),
  graphile("graphile-worker", {}),
  haricot("Haricot, 500 at a time", { JOB_CONCURRENCY: 500 }),
  graphile("graphile-worker, batches of 500", BATCHING),
];

async function until(server, isDone) {
  for (const end = Date.now() + PATIENCE_MS; Date.now() < end && isRunning(server); await sleep(20)) {
    const result = await isDone();
    if (result) return result;
  }
  throw new Error(`The jobs were not done.\n${server.err.slice(-2000)}`);
}

async function withServer({ cwd, args, env }, databaseUrl, work) {
  const PORT = await freePort();
  const all = { ...QUIET, PATH: node.path, PORT, DATABASE_URL: databaseUrl, JOB_CONCURRENCY: 10, ...env };
  const server = launch("node", args, { cwd, env: all });
  const url = `http://127.0.0.1:${PORT}/api/seen`;
  const look = async () => (await fetch(url)).json();
  const seen = (isEnough) =>
    until(server, async () => {
      const notes = await look().catch(() => undefined);
      return notes?.delays && isEnough(notes) && notes;
    });
  try {
    await seen(() => true);
    return await work({ server, url, seen });
  } finally {
    await stop(server);
  }
}

async function measure(target, { url: databaseUrl, query }) {
  const delays = await withServer(target, databaseUrl, async ({ url, seen }) => {
    for (let n = 0; n < TIMED; n++) await Promise.all([fetch(url, { method: "POST" }), sleep(30)]);
    return (await seen((notes) => notes.delays.length === TIMED)).delays;
  });
  // The backlog is there before the worker starts, so that adding it takes none of the two cores.
  await query(target.fill);
  await query(`analyze ${target.table}`);
  return withServer(target, databaseUrl, async ({ server, seen }) => {
    const { first } = await seen(({ count }) => count >= JOBS);
    await until(server, async () => (await query(target.left)).length === 0);
    const last = performance.timeOrigin + performance.now();
    const { count } = await seen(() => true);
    if (count !== JOBS) throw new Error(`${target.name} ran ${count} of ${JOBS} jobs.`);
    return { rate: (JOBS * 1000) / (last - first), delays };
  });
}

const results = new Map(TARGETS.map((target) => [target, []]));
for (let round = 0; round < ROUNDS; round++)
  for (const target of round % 2 ? TARGETS.toReversed() : TARGETS)
    results.get(target).push(await withDatabase("postgres", (database) => measure(target, database)));

const ratesOf = (target) => results.get(target).map(({ rate }) => rate);
table(
  `${whole(JOBS)} jobs, ${ROUNDS} rounds:`,
  ["", "jobs a second", "Haricot to it", "median ms to start", "p99", "longest"],
  TARGETS.map((target, place) => {
    const delays = results.get(target).flatMap((one) => one.delays);
    const at = (share) => delays.toSorted((a, b) => a - b)[Math.ceil(delays.length * share) - 1].toFixed(1);
    const compared = place % 2 === 0 ? "" : ratio(ratesOf(TARGETS[place - 1]), ratesOf(target));
    return [target.name, whole(median(ratesOf(target))), compared, at(0.5), at(0.99), at(1)];
  }),
);
