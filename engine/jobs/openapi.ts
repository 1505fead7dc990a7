import { ADMIN_ONLY } from "../http/admin-only.js";
import type { Json } from "../http/feature.js";
import {
  FLAG,
  INSTANT,
  INTEGER,
  listOf,
  objectOf,
  oneOf,
  orNull,
  ref,
  shape,
  TEXT,
} from "../rest/openapi/json-schema.js";
import { body, inPath, inQuery, type Operations, response, tagged, use } from "../rest/openapi/operation.js";
import { pageOf, PAGING } from "../rest/openapi/own-page.js";
import type { JOB_ENDPOINTS } from "./feature.js";
import type { JobDetails, JobSummary, ListedJob, ListedSchedule } from "./manage/types.js";
import { JOB_STATES } from "./tables.js";

const STATE = oneOf(...JOB_STATES);

const JOB_MEMBERS: Record<keyof ListedJob, Json> = {
  id: TEXT,
  name: TEXT,
  state: STATE,
  declared: { ...FLAG, description: "False where this version has no job of that name, and cannot run it." },
  attempts: INTEGER,
  error: { ...orNull(TEXT), description: "Of the latest attempt that failed." },
  createdAt: INSTANT,
  runAt: { ...INSTANT, description: "When it was first due." },
  nextAt: { ...orNull(INSTANT), description: "When a waiting job is due." },
  startedAt: orNull(INSTANT),
  finishedAt: orNull(INSTANT),
};

export const schemas = { Haricot_Job: shape<ListedJob>(JOB_MEMBERS) };

const JOB = ref("Haricot_Job");
const DETAILS = shape<JobDetails>({ ...JOB_MEMBERS, key: orNull(TEXT), payload: {}, payloadHidden: FLAG });

const SUMMARY = shape<JobSummary>({
  counts: shape(Object.fromEntries(JOB_STATES.map((state) => [state, INTEGER]))),
  countLimit: { ...INTEGER, description: "A count of this size stands for any higher one too." },
  names: { ...listOf(TEXT), description: "Of the jobs that this version can run." },
});

const SCHEDULE = shape<ListedSchedule>({
  name: TEXT,
  expression: TEXT,
  timeZone: TEXT,
  nextAt: orNull(INSTANT),
  lastRun: orNull(JOB),
});

const KEY = use("Idempotency-Key");
const ON_JOB = [inPath("id"), ...KEY];
const QUEUED = { 200: response("The job, which is due.", JOB) };

// The prefix keeps these apart from the ids and the tag of a resource called Job.
const operation = (id: string, summary: string, rest: Json): Json =>
  tagged("Background jobs")(`haricot_${id}`, summary, ADMIN_ONLY, rest);

export const operations: Operations<typeof JOB_ENDPOINTS> = {
  list: operation("listJobs", "List jobs, newest first", {
    parameters: [
      inQuery("state", "Only those in this state.", STATE),
      inQuery("name", "Only those of this name."),
      ...PAGING,
    ],
    responses: { 200: response("One page.", pageOf(JOB)) },
  }),
  summary: operation("jobSummary", "Count the jobs in each state", {
    responses: { 200: response("The counts.", SUMMARY) },
  }),
  retryFailed: operation("retryFailedJobs", "Retry the failed jobs of one name, or all", {
    parameters: KEY,
    requestBody: { ...body(objectOf({ name: TEXT }), {}), required: false },
    responses: { 200: response("How many are queued again.", shape({ retried: INTEGER })) },
  }),
  read: operation("getJob", "Read a job with its payload", {
    parameters: [inPath("id")],
    responses: { 200: response("The job.", DETAILS) },
  }),
  remove: operation("deleteJob", "Delete a job that is not running", {
    parameters: ON_JOB,
    responses: { 204: response("It is gone.") },
  }),
  retry: operation("retryJob", "Queue a failed job again", { parameters: ON_JOB, responses: QUEUED }),
  run: operation("runJob", "Make a waiting job due now", { parameters: ON_JOB, responses: QUEUED }),
  schedules: operation("listSchedules", "List the schedules, with their next times and last runs", {
    responses: { 200: response("All of them.", shape({ data: listOf(SCHEDULE) })) },
  }),
  runScheduled: operation("runSchedule", "Queue an extra run of a schedule", {
    parameters: [inPath("name"), ...KEY],
    responses: QUEUED,
  }),
};
