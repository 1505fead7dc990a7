import { readBody } from "../../http/body.js";
import type { Call } from "../../http/call.js";
import type { Endpoint } from "../../http/endpoint.js";
import { json, noContent } from "../../http/messages.js";
import { textType } from "../../model/fields/text.js";
import { readQuery } from "../../rest/query.js";
import { readFields } from "../../rest/read-fields.js";
import { listJobs, readJob, summariseJobs } from "./read.js";
import { listSchedules, runSchedule } from "./schedules.js";
import { deleteJob, retryFailedJobs, retryJob, runJobNow } from "./steer.js";

type Respond = Endpoint["respond"];

/** An option that is passed over could make a request do more than was meant. */
const withoutQuery =
  (respond: Respond): Respond =>
  (call, parameters) => {
    readQuery(call.request.query, []);
    return respond(call, parameters);
  };

const onJob = (
  operation: (runtime: Call["runtime"], context: Call["context"], id: string) => Promise<object>,
): Respond =>
  withoutQuery(async ({ runtime, context }, { id = "" }) => json(200, await operation(runtime, context, id)));

export const list: Respond = async ({ runtime, context, request }) => {
  const query = readQuery(request.query, ["state", "name", "limit", "after"]);
  const filters = { state: query.text("state") || undefined, name: query.text("name") || undefined };
  return json(200, await listJobs(runtime, context, { ...filters, ...query.paging() }));
};

export const summary = withoutQuery(async ({ runtime, context }) => json(200, await summariseJobs(runtime, context)));

export const read = onJob(readJob);
export const retry = onJob(retryJob);
export const run = onJob(runJobNow);

export const retryFailed = withoutQuery(async ({ runtime, context, request }) => {
  const { name } = readFields((await readBody(request)) ?? {}, { name: { type: textType(), optional: true } });
  return json(200, await retryFailedJobs(runtime, context, name as string | undefined));
});

export const remove = withoutQuery(async ({ runtime, context }, { id = "" }) => {
  await deleteJob(runtime, context, id);
  return noContent();
});

export const schedules = withoutQuery(async ({ runtime, context }) => json(200, await listSchedules(runtime, context)));

export const runScheduled = withoutQuery(async ({ runtime, context }, { name = "" }) =>
  json(200, await runSchedule(runtime, context, name)),
);
