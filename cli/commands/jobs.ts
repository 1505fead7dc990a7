import { type Command, Option } from "commander";
import { listJobs, readJob, summariseJobs } from "../../engine/jobs/manage/read.js";
import { listSchedules } from "../../engine/jobs/manage/schedules.js";
import { deleteJob, retryFailedJobs, retryJob } from "../../engine/jobs/manage/steer.js";
import { JOB_STATES } from "../../engine/jobs/tables.js";
import { SetupError } from "../../engine/model/errors.js";
import { didYouMean, quote, suggestionOrChoices } from "../../engine/model/suggest.js";
import { flushReports } from "../../engine/monitoring/flush-reports.js";
import { countOf, nameOf, print, printCounts, printDetails, printJobs, printSchedules } from "../jobs/print.js";
import { readPayload } from "../jobs/read-payload.js";
import { whoRuns } from "../jobs/who-runs.js";
import { type Session, withJobs } from "../jobs/with-jobs.js";
import { loadApp } from "../load-app.js";

/** Time for the output to drain, before what a job has left open is closed with the process. */
const LINGER_MS = 1_000;

interface ListOptions {
  readonly state?: string;
  readonly name?: string;
  readonly limit?: number;
  readonly after?: string;
  readonly json?: boolean;
}

const onQueue = async (command: Command, work: (session: Session) => Promise<void>): Promise<void> =>
  withJobs(command, await loadApp(), {}, work);

function list(options: ListOptions, command: Command): Promise<void> {
  const [unknown] = command.args;
  if (unknown !== undefined) {
    const known = command.parent?.commands.map((one) => one.name()) ?? [];
    throw new SetupError(`haricot jobs has no command ${quote(unknown)}. ${suggestionOrChoices(unknown, known).text}`);
  }
  return onQueue(command, async ({ runtime, context }) => {
    const page = await listJobs(runtime, context, options);
    const summary = await summariseJobs(runtime, context);
    const { data: schedules } = await listSchedules(runtime, context);
    if (options.json) return print(JSON.stringify({ ...page, ...summary, schedules }));
    const isNarrowed = (options.state ?? options.name ?? options.after) !== undefined;
    if (!isNarrowed) {
      if (schedules.length > 0) printSchedules(schedules);
      if (schedules.length > 0) print();
      if (page.data.length > 0) printCounts(summary);
    }
    if (page.data.length > 0) printJobs(page.data);
    else print(isNarrowed ? "No job matches." : "There are no jobs.");
    if (page.next) console.error(`There are older ones. Add --after ${page.next}.`);
  });
}

function show(id: string, { json }: { json?: boolean }, command: Command): Promise<void> {
  return onQueue(command, async ({ runtime, context }) => {
    const job = await readJob(runtime, context, id);
    if (json) print(JSON.stringify(job));
    else printDetails(job);
  });
}

async function run(name: string | undefined, text: string | undefined, _: unknown, command: Command): Promise<void> {
  const app = await loadApp();
  const names = app.jobs.map((job) => job.name);
  if (name !== undefined && !names.includes(name)) {
    const known = names.length > 0 ? ` There are: ${names.join(", ")}.` : " Add it to jobs in defineApp.";
    throw new SetupError(`There is no job ${quote(name)}.${didYouMean(name, names) || known}`);
  }
  const payload = text === undefined ? undefined : readPayload(text);
  await withJobs(command, app, { runsJobs: true }, async (session) => {
    const isDone =
      name === undefined
        ? await (await import("../jobs/run-due.js")).runDue(session)
        : await (await import("../jobs/run-one.js")).runOne(session, name, payload);
    if (!isDone) process.exitCode = 1;
    await flushReports();
  }).finally(() => setTimeout(() => process.exit(), LINGER_MS).unref());
}

function retry(id: string | undefined, { all, name }: { all?: true; name?: string }, command: Command): Promise<void> {
  if ((id === undefined) === (all === undefined && name === undefined))
    throw new SetupError("Give a job's id, or else --all or --name.");
  return onQueue(command, async (session) => {
    const { runtime, context } = session;
    if (id !== undefined)
      return print(`${nameOf(await retryJob(runtime, context, id))} is queued again. ${await whoRuns(session)}`);
    const { retried } = await retryFailedJobs(runtime, context, name);
    print(
      retried === 0
        ? "There is no failed job to retry."
        : `Queued ${countOf(retried)} again. ${await whoRuns(session)}`,
    );
  });
}

function remove(id: string, _: unknown, command: Command): Promise<void> {
  return onQueue(command, async ({ runtime, context }) => {
    await deleteJob(runtime, context, id);
    print(`Deleted job ${id}.`);
  });
}

export function addJobsCommand(program: Command): void {
  const jobs = program.command("jobs").description("list, run and retry jobs");
  jobs
    .command("list", { isDefault: true })
    .description("show the schedules and the newest jobs")
    .addOption(new Option("--state <state>", "only jobs in this state").choices(JOB_STATES))
    .option("--name <name>", "only jobs of this name")
    .option("--limit <count>", "how many jobs; 25 by default", Number)
    .option("--after <id>", "only jobs older than this one")
    .option("--json", "print JSON")
    // As the default command it is also given a misspelt one.
    .allowExcessArguments()
    .action(list);
  jobs.command("show <id>").description("show a job with its payload").option("--json", "print JSON").action(show);
  jobs
    .command("run")
    .description("run one declared job, or with no name all that is due")
    .argument("[name]")
    .argument("[payload]", "as JSON")
    .action(run);
  jobs
    .command("retry [id]")
    .description("queue failed jobs again")
    .option("--all", "every failed job")
    .option("--name <name>", "every failed job of this name")
    .action(retry);
  jobs.command("delete <id>").description("delete a job that is not running").action(remove);
}
