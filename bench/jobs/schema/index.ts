// Jobs that only note when they ran. A POST queues one, and a GET gives the notes.
import { anyone, defineApp, defineJob, Id, Resource } from "haricot";

const now = (): number => performance.timeOrigin + performance.now();
const seen = { count: 0, first: 0, delays: [] as number[] };

const count = defineJob<object>({
  name: "count",
  run() {
    if (seen.count++ === 0) seen.first = now();
  },
});

const time = defineJob<{ at: number }>({ name: "time", run: ({ at }) => seen.delays.push(now() - at) });

@Resource({ access: { read: anyone } })
class Unused {
  @Id() id!: number;
}

export default defineApp({
  resources: [Unused],
  jobs: [count, time],
  routes: [
    { method: "GET", path: "/seen", access: anyone, handle: () => seen },
    {
      method: "POST",
      path: "/seen",
      access: anyone,
      handle: ({ records, enqueue }) => records.transaction(() => enqueue(time, { at: now() })),
    },
  ],
});
