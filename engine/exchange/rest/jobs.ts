import { setTimeout as sleep } from "node:timers/promises";
import type { Call } from "../../http/call.js";
import { type HttpResponse, json } from "../../http/messages.js";
import { apiError, msg } from "../../model/message.js";
import type { ResourceModel } from "../../model/model.js";
import { currentTraceparent } from "../../monitoring/trace-work.js";
import { readQuery } from "../../rest/query.js";
import { type Job, JobFolder, keyFor, newToken, type StoredJob, type Task } from "../jobs/job.js";
import { runJob } from "../jobs/run-job.js";
import { problemOf } from "../problems.js";

export const DOWNLOAD_SECONDS = 300;
// A job reports every second. One that waits for a free instance of its function does not, for up to this long.
const SILENCE_MS = { running: 3 * 60_000, waiting: 16 * 60_000 };
const SECOND_LOOK_MS = 300;
// Half of the 256 KB that Lambda queues.
const EVENT_BYTES = 128_000;

/** On Lambda, work that has no function of its own would be frozen with the response. */
export const canStartJob = ({ runtime }: Call): boolean => !runtime.settings.onLambda || Boolean(runtime.handOver);

export const prefersJob = (call: Call): boolean =>
  canStartJob(call) && /\brespond-async\b/i.test(call.request.headers.prefer ?? "");

async function eventFor(folder: JobFolder, job: Job): Promise<Job | StoredJob> {
  if (Buffer.byteLength(JSON.stringify(job)) <= EVENT_BYTES) return job;
  await folder.write(".task", job.task);
  return { ...job, task: { kind: job.task.kind, isStored: true } };
}

async function handOver({ runtime, log }: Call, folder: JobFolder, job: Job, file?: Uint8Array): Promise<void> {
  const stored = file && { ...job.task, file: `${folder.key}.upload` };
  if (stored) await folder.storage.write(stored.file, [file]);
  const event = await eventFor(folder, { ...job, task: stored ?? job.task });
  try {
    await runtime.handOver?.(event);
  } catch (error) {
    log.report(error);
    log.error("The exchange function could not be started.", { reason: String(error) });
    // The event may have been queued all the same. Taking the job keeps it from running after this error.
    if (await folder.write(".begun", { at: Date.now() })) {
      const message = msg`job.notStarted: The work could not be started, and nothing was written. Try again.`;
      throw apiError("UNAVAILABLE", message);
    }
  }
}

/** On Lambda the exchange function gets the job. A Node server works on it itself. */
export async function startJob(
  call: Call,
  resource: ResourceModel,
  task: Task,
  file?: Uint8Array,
): Promise<HttpResponse> {
  const { context, runtime } = call;
  const token = newToken();
  const folder = new JobFolder(await runtime.storage(), keyFor(token));
  const { id, method, path } = call.log;
  const origin = { request: { id, method, path }, traceparent: await currentTraceparent() };
  const job = { key: folder.key, resource: resource.path, caller: context.caller, task, ...origin };
  await folder.write(".asked", { at: Date.now() });
  if (runtime.handOver) await handOver(call, folder, job, file);
  // It logs its own failure.
  else runJob(runtime, context, job, { file }).catch(() => undefined);
  const status = `/api/${resource.path}/${task.kind === "export" ? "export" : "import"}/status?job=${token}`;
  const response = json(202, { state: "running", status });
  response.headers.location = status;
  return response;
}

/** Undefined for a job that has fallen silent. */
async function lookAt(folder: JobFolder): Promise<object | undefined> {
  const outcome = await folder.read(".outcome");
  if (outcome && "download" in outcome) {
    const url = await folder.storage.links?.download(outcome.download.key, outcome.download, DOWNLOAD_SECONDS);
    return { state: "done", result: { url } };
  }
  if (outcome) return outcome;
  const progress = await folder.read(".progress");
  const { at, ...counts } = progress ?? (await folder.read(".asked")) ?? {};
  if (at === undefined) throw apiError("NOT_FOUND", msg`job.unknown: There is no such job. A job is kept for a day.`);
  return Date.now() - at < SILENCE_MS[progress ? "running" : "waiting"] ? { state: "running", ...counts } : undefined;
}

async function statusOf(folder: JobFolder): Promise<object> {
  // Progress is missing for a moment each time that it is written anew.
  const status = (await lookAt(folder)) ?? (await sleep(SECOND_LOOK_MS).then(() => lookAt(folder)));
  const lost = msg`job.cutOff: The work was cut off. An import is all or nothing: look before you repeat it.`;
  return status ?? { state: "failed", error: problemOf(apiError("UNAVAILABLE", lost)) };
}

/** The token is the permission. No session is looked up, since an import may hold the database's only connection. */
export async function respondWithStatus({ request, runtime }: Call): Promise<HttpResponse> {
  const token = readQuery(request.query, ["job"]).text("job");
  const response = json(200, await statusOf(new JobFolder(await runtime.storage(), keyFor(token))));
  response.headers["cache-control"] = "no-store";
  return response;
}
