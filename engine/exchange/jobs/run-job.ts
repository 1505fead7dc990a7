import { setTimeout as sleep } from "node:timers/promises";
import { RequestLog, type RequestObservers } from "../../http/request-log.js";
import type { Runtime } from "../../http/runtime.js";
import { apiError, msg, sentences } from "../../model/message.js";
import { traceJob } from "../../monitoring/trace-work.js";
import type { Context } from "../../records/context.js";
import { toApiError } from "../../records/to-api-error.js";
import { exportFile } from "../export/export-file.js";
import { runImportTask } from "../import/import-task.js";
import { problemOf } from "../problems.js";
import { downloadOf, readExportRequest } from "../rest/export-request.js";
import { type Job, JobFolder, type Outcome, type Progress, type StoredJob } from "./job.js";
import { readUpload } from "./uploads.js";

const PROGRESS_MS = 700;

export interface JobOptions {
  /** The file, where the request that brought it is still at hand. */
  readonly file?: Uint8Array;
  /** When the host will stop the work. */
  readonly deadline?: number;
  /** As `logOfJob` gives it. */
  readonly log?: RequestLog;
}

async function perform(
  context: Context,
  folder: JobFolder,
  { resource: path, task: sent }: Job | StoredJob,
  onProgress: (done: number, total?: number) => void,
  given?: Uint8Array,
): Promise<Outcome> {
  const resource = context.engine.model.byPath.get(path);
  if (!resource) throw apiError("NOT_FOUND", msg`job.resourceGone: There are no ${{ path }} any more.`);
  const task = "isStored" in sent ? await folder.read(".task") : sent;
  if (!task) {
    const message = msg`job.requestGone: The job's request is gone, and nothing was written. Send it again.`;
    throw apiError("UNAVAILABLE", message);
  }
  if (task.kind === "export") {
    const request = readExportRequest(resource, task.query);
    const download = { ...downloadOf(resource, request), key: `${folder.key}.${request.format}` };
    await folder.storage.write(download.key, await exportFile(context, resource, request, onProgress));
    return { state: "done", download };
  }
  const file = given ?? (await readUpload(folder.storage, task.file));
  const { result } = await runImportTask(context, resource, task, file, { onProgress });
  // The import stands whether or not this succeeds; the storage clears what is left.
  // With a key, the file stays, since a repeat of the request is known by it.
  if (task.file && task.kind === "import" && !task.request.dryRun && task.idempotencyKey === undefined)
    await folder.storage.remove(task.file).catch(() => {});
  return { state: "done", result };
}

async function runAndStore(
  { storage, ready }: Runtime,
  context: Context & { readonly log: RequestLog },
  job: Job | StoredJob,
  options: JobOptions,
): Promise<void> {
  const { log } = context;
  const folder = new JobFolder(await storage(), job.key);
  if (!(await folder.write(".begun", { at: Date.now() }))) return;
  let progress: Omit<Progress, "at"> = {};
  const onProgress = (done: number, total?: number): void => {
    progress = { done, total };
    if (Date.now() < (options.deadline ?? Infinity)) return;
    const advice =
      job.task.kind === "export"
        ? msg`job.exportInParts: Export it in parts, with a filter.`
        : msg`job.splitFile: Nothing was imported. Split the file.`;
    const message = msg`job.timeRanOut: The time ran out after ${{ count: done }} rows.`;
    throw apiError("TOO_LARGE", sentences(message, advice));
  };
  const ended = new AbortController();
  const report = async (): Promise<void> => {
    while (await sleep(PROGRESS_MS, true, { signal: ended.signal }).catch(() => false)) {
      await folder
        .remove(".progress")
        .then(() => folder.write(".progress", { ...progress, at: Date.now() }))
        .catch((error: unknown) => log.warn("A job's progress was not saved.", { reason: String(error) }));
    }
  };
  const reporting = report();
  const work = async (): Promise<Outcome> => {
    await ready?.();
    return perform(context, folder, job, onProgress, options.file);
  };
  const outcome = await work().catch((error: unknown): Outcome => ({
    state: "failed",
    error: problemOf(toApiError(error, log)),
  }));
  ended.abort();
  await reporting;
  await folder.write(".outcome", outcome);
}

/** Its lines and errors go under the request that started it. */
export function logOfJob(
  observers: RequestObservers,
  { request, resource, task, caller }: Job | StoredJob,
): RequestLog {
  const assumed = { method: task.kind === "export" ? "GET" : "POST", path: `/api/${resource}/${task.kind}` };
  return new RequestLog(observers, request ?? assumed, request?.id).setUser(caller.user);
}

/** Ends with an outcome in the folder, whatever the work does. It fails only if the storage does. */
export function runJob(
  runtime: Runtime,
  context: Context,
  job: Job | StoredJob,
  options: JobOptions = {},
): Promise<void> {
  const { log = logOfJob(runtime, job) } = options;
  return traceJob({ name: `haricot.${job.task.kind}`, traceparent: job.traceparent }, log, () =>
    runAndStore(runtime, { ...context, log }, job, options).catch((error: unknown) => {
      log.report(error);
      log.error("A job's outcome was not saved.", { reason: String(error) });
      throw error;
    }),
  );
}
