// Compiled with the examples, and never run: the payloads that `enqueue` must take, and those it must refuse.
import { defineApp, defineJob, type RequestContext } from "haricot";

const remind = defineJob<{ id: number }>({ name: "remind", run: ({ id }) => id.toFixed() });
const nightly = defineJob({ name: "nightly", schedule: "0 2 * * *", async run() {} });
const chain = defineJob<number>({
  name: "chain",
  async run(left, { enqueue }) {
    if (left > 0) await enqueue(chain, left - 1);
  },
});

export const declare = () => defineApp({ resources: [], jobs: [remind, nightly, chain] });

export const queue = ({ enqueue }: RequestContext): Promise<void>[] => [
  enqueue(remind, { id: 1 }, { runAt: new Date(), key: "1" }),
  enqueue(nightly),
  enqueue(nightly, undefined, { key: "now" }),
  // @ts-expect-error It needs its payload.
  enqueue(remind),
  // @ts-expect-error Of its own type.
  enqueue(remind, { id: "1" }),
  // @ts-expect-error One that takes none is given none.
  enqueue(nightly, { id: 1 }),
  // @ts-expect-error A name is no job.
  enqueue("remind", { id: 1 }),
];
