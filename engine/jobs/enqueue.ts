import { types } from "node:util";
import type { Runtime } from "../http/runtime.js";
import { type Shapes, soundOptions } from "../model/build/shapes.js";
import { isObject } from "../model/is-object.js";
import { LIMITS } from "../model/limits.js";
import type { Context } from "../records/context.js";
import type { EnqueueOptions } from "../records/services/job.js";
import { addJobs } from "./add-jobs.js";
import { encodePayload } from "./payload.js";

const OPTIONS: Shapes<EnqueueOptions> = {
  runAt: { fits: (date) => types.isDate(date) && !Number.isNaN(date.getTime()), wanted: "a valid Date" },
  key: {
    fits: (key) =>
      typeof key === "string" && key !== "" && key.length <= LIMITS.jobKeyLength && !/[\0\p{Cs}]/u.test(key),
    wanted: `text of 1 to ${LIMITS.jobKeyLength} characters`,
  },
};

function refuse(subject: string, problem: string): never {
  throw new TypeError(`${subject} ${problem}`);
}

/** By its name, since a script is compiled apart from the application and has a copy of the declaration. */
function nameOf({ app }: Runtime, job: unknown): string {
  if (!isObject(job) || typeof job.name !== "string")
    refuse("enqueue", "takes what defineJob returns, and then the payload: enqueue(remind, { id }).");
  if (!app.jobs.some(({ name }) => name === job.name))
    refuse(`The job ${job.name}`, "is not registered. Add it to jobs in defineApp.");
  return job.name;
}

/** Checks what custom code has passed, and queues it. */
export async function enqueue(
  runtime: Runtime,
  context: Context,
  job: unknown,
  given: unknown,
  options: unknown = {},
): Promise<void> {
  const name = nameOf(runtime, job);
  const { runAt, key } = soundOptions(refuse, "enqueue", options as EnqueueOptions, OPTIONS);
  const payload = encodePayload(given);
  const bytes = Buffer.byteLength(payload ?? "");
  if (bytes > LIMITS.jobPayloadBytes) {
    const fix = "Store the data in a record, and pass its id.";
    refuse(`The payload of ${name}`, `has ${bytes} bytes, and the limit is ${LIMITS.jobPayloadBytes}. ${fix}`);
  }
  await addJobs(runtime, context, [{ name, payload, key, runAt: runAt?.getTime() }]);
}
