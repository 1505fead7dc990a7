import { GraphQLBoolean, GraphQLInt, GraphQLString } from "graphql";
import { withoutNulls } from "../../graphql/arguments.js";
import { defineObject, type FieldDefinition, ID_ARG, optional, required } from "../../graphql/schema/define.js";
import { definePage, givingWay, PAGING } from "../../graphql/schema/own-operations.js";
import type { OperationDefinition } from "../../graphql/schema/resolver-class.js";
import { DateTimeScalar, JsonScalar } from "../../graphql/schema/scalars.js";
import { ADMIN_ONLY } from "../../http/admin-only.js";
import type { Runtime } from "../../http/runtime.js";
import type { Context } from "../../records/context.js";
import { JOB_STATES } from "../tables.js";
import { type JobsRequest, listJobs, readJob, summariseJobs } from "./read.js";
import { listSchedules, runSchedule } from "./schedules.js";
import { deleteJob, retryFailedJobs, retryJob, runJobNow } from "./steer.js";

const NAME = required("name", GraphQLString);

const JOB_FIELDS = [
  ID_ARG,
  NAME,
  required("state", GraphQLString, "waiting, running, done or failed."),
  required("declared", GraphQLBoolean, "False where this version has no job of that name, and cannot run it."),
  required("attempts", GraphQLInt),
  optional("error", GraphQLString, "Of the latest attempt that failed."),
  required("createdAt", DateTimeScalar),
  required("runAt", DateTimeScalar, "When it was first due."),
  optional("nextAt", DateTimeScalar, "When a waiting job is due."),
  optional("startedAt", DateTimeScalar),
  optional("finishedAt", DateTimeScalar),
];

const JOB = defineObject("Haricot_Job", JOB_FIELDS);

const DETAILS = defineObject("Haricot_JobDetails", [
  ...JOB_FIELDS,
  optional("key", GraphQLString),
  optional("payload", JsonScalar),
  required("payloadHidden", GraphQLBoolean),
]);

const COUNTS = JOB_STATES.map((state) => required(state, GraphQLInt));

const SUMMARY = defineObject("Haricot_JobSummary", [
  required("counts", defineObject("Haricot_JobCounts", COUNTS)),
  required("countLimit", GraphQLInt, "A count of this size stands for any higher one too."),
  required("names", [GraphQLString], "Of the jobs that this version can run."),
]);

const SCHEDULE = defineObject("Haricot_Schedule", [
  NAME,
  required("expression", GraphQLString),
  required("timeZone", GraphQLString),
  optional("nextAt", DateTimeScalar),
  optional("lastRun", JOB),
]);

const operation =
  (kind: "query" | "mutation") =>
  <Args>(
    field: FieldDefinition,
    args: readonly FieldDefinition[] | undefined,
    run: (runtime: Runtime, context: Context, args: Args) => Promise<unknown>,
  ): OperationDefinition => ({
    ...field,
    kind,
    args,
    rule: ADMIN_ONLY,
    resolve: (_source, given: Args & object, call) => run(call.runtime, call.context, withoutNulls(given)),
  });

const [query, mutation] = [operation("query"), operation("mutation")];

const byId =
  (run: (runtime: Runtime, context: Context, id: string) => Promise<unknown>) =>
  (runtime: Runtime, context: Context, { id }: { id: string }): Promise<unknown> =>
    run(runtime, context, id);

export const overridableResolvers = givingWay([
  query<JobsRequest>(
    required("jobs", definePage("Haricot_Jobs", JOB), "Background jobs, newest first."),
    [optional("state", GraphQLString), optional("name", GraphQLString), ...PAGING],
    listJobs,
  ),
  query(required("job", DETAILS), [ID_ARG], byId(readJob)),
  query(required("jobSummary", SUMMARY), undefined, summariseJobs),
  query(required("schedules", [SCHEDULE]), undefined, async (runtime, context) => {
    return (await listSchedules(runtime, context)).data;
  }),
  mutation(required("retryJob", JOB, "Queues a failed job again, with all of its retries."), [ID_ARG], byId(retryJob)),
  mutation<{ name?: string }>(
    required("retryFailedJobs", GraphQLInt, "Those of one name, or all. Gives how many."),
    [optional("name", GraphQLString)],
    async (runtime, context, { name }) => (await retryFailedJobs(runtime, context, name)).retried,
  ),
  mutation(required("runJob", JOB, "Makes a waiting job due now."), [ID_ARG], byId(runJobNow)),
  mutation<{ id: string }>(
    required("deleteJob", GraphQLBoolean, "Deletes a job that is not running."),
    [ID_ARG],
    (runtime, context, { id }) => deleteJob(runtime, context, id).then(() => true),
  ),
  mutation<{ name: string }>(
    required("runSchedule", JOB, "Queues an extra run of a schedule."),
    [NAME],
    (runtime, context, { name }) => runSchedule(runtime, context, name),
  ),
]);
