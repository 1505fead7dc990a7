// The counterpart of ../schema/index.ts.
import http from "node:http";
import { Logger, run } from "graphile-worker";

const now = () => performance.timeOrigin + performance.now();
const seen = { count: 0, first: 0, delays: [] };

const runner = await run({
  connectionString: process.env.DATABASE_URL,
  concurrency: Number(process.env.JOB_CONCURRENCY),
  maxPoolSize: 10,
  logger: new Logger(() => () => {}),
  taskList: {
    count() {
      if (seen.count++ === 0) seen.first = now();
    },
    time: ({ at }) => void seen.delays.push(now() - at),
  },
  preset: { worker: JSON.parse(process.env.WORKER_OPTIONS) },
});

async function respond({ method }, response) {
  if (method === "POST") await runner.addJob("time", { at: now() });
  response.end(JSON.stringify(seen));
}

http.createServer((request, response) => void respond(request, response)).listen(process.env.PORT, "127.0.0.1");
