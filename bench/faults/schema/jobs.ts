// Each job leaves a stamp, by which the checks count how often it has run.
import { setTimeout as sleep } from "node:timers/promises";
import { ApiError, defineJob, Id, Resource, Text } from "haricot";

const access = { read: "ADMIN", write: "ADMIN" };
const PATIENT = { retries: 100, retryDelaySeconds: 0.02 };

@Resource({ access, history: false })
export class Stamp {
  @Id() id!: number;
  @Text() job!: string;
  @Text() subject!: string;
}

const once = defineJob<string>({
  name: "once",
  transactional: true,
  ...PATIENT,
  async run(subject, { records, job }) {
    await records.create(Stamp, { job: "stamped-once", subject });
    await sleep(10);
    if (subject.startsWith("flaky") && job.attempt === 1) throw new Error("The first attempt fails.");
  },
});

const atLeastOnce = defineJob<string>({
  name: "at-least-once",
  ...PATIENT,
  run: (subject, { records }) => records.create(Stamp, { job: "stamped-at-least-once", subject }),
});

const tick = defineJob({
  name: "tick",
  schedule: "* * * * * *",
  transactional: true,
  ...PATIENT,
  run: (_, { records, job }) => records.create(Stamp, { job: "ticked", subject: job.runAt.toISOString() }),
});

export const JOBS = [once, atLeastOnce, tick];

@Resource({
  access,
  hooks: {
    async afterWrite({ record }, { enqueue }) {
      if (!record) return;
      await enqueue(once, record.name);
      await enqueue(atLeastOnce, record.name);
      if (record.name.startsWith("refused")) throw new ApiError("CONFLICT", "This ticket is refused.");
    },
  },
})
export class Ticket {
  @Id() id!: number;
  @Text() name!: string;
}
