// What must hold of the jobs in schema/jobs.ts.
import { setTimeout as sleep } from "node:timers/promises";

const PATIENCE_MS = 90_000;
const [ONCE, AT_LEAST_ONCE, TICK] = ["stamped-once", "stamped-at-least-once", "ticked"];

function runsOf(stamps, name) {
  const runs = new Map();
  for (const { job, subject } of stamps) if (job === name) runs.set(subject, (runs.get(subject) ?? 0) + 1);
  return runs;
}

function* committedJobsRan({ stamp }, { tickets }) {
  for (const job of [ONCE, AT_LEAST_ONCE]) {
    const runs = runsOf(stamp, job);
    for (const name of tickets) if (!runs.has(name)) yield `Ticket ${name} was never ${job}.`;
  }
}

function* noRolledBackJobRan({ stamp }, { tickets }) {
  for (const { job, subject } of stamp)
    if (job !== TICK && !tickets.has(subject)) yield `Ticket ${subject} was not acknowledged, and was ${job}.`;
}

function* transactionalJobsRanOnce({ stamp }) {
  for (const job of [ONCE, TICK])
    for (const [subject, runs] of runsOf(stamp, job)) if (runs > 1) yield `${subject} was ${job} ${runs} times.`;
}

const doubled = (job) => `insert into stamp (job, subject) select job, subject from stamp where job = '${job}'`;

/** Each check, with harm that it must notice. */
export const JOB_CHECKS = [
  [committedJobsRan, `delete from stamp where job = '${AT_LEAST_ONCE}'`],
  [noRolledBackJobRan, `insert into stamp (job, subject) values ('${ONCE}', 'refused-0')`],
  [transactionalJobsRanOnce, doubled(ONCE)],
  [transactionalJobsRanOnce, doubled(TICK)],
];

/** Waits for the servers to work off the queue by themselves, and gives findings if they do not. */
export async function unfinishedJobs({ query }) {
  const left = () => query("select id, name, state, error from haricot_job where state <> 'done' and name <> 'tick'");
  for (const end = Date.now() + PATIENCE_MS; Date.now() < end && (await left()).length > 0;) await sleep(100);
  return (await left()).map((job) => `A job is not done: ${JSON.stringify(job)}`);
}

export async function countJobs({ query }) {
  const [{ jobs, lost }] = await query("select count(*) as jobs, sum(losses) as lost from haricot_job");
  return { jobs: Number(jobs), leasesLost: Number(lost) };
}
