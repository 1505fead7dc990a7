import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { startServer, startStandIn } from "../lib/haricot.mjs";
import { BENCH, freePort } from "../lib/prepare.mjs";
import { isRunning, QUIET, stop } from "../lib/processes.mjs";
import { startProxy } from "./proxy.mjs";

export const STATEMENT_LIMIT_MS = 1_000;
// On AWS the transactions of a process that has died keep their locks for three minutes. Only these end sooner here.
const ORPHANS_KEPT_MS = 200;
const STARTS = 5;

/** One server process with a way to the database of its own, so that faults can strike each apart. */
export async function startInstance({ dialect, url }, overDataApi) {
  const standIn = overDataApi ? await startStandIn(url, { dialect }) : undefined;
  const dataApi = await standIn?.listen();
  const proxy = await startProxy(dataApi?.AWS_ENDPOINT_URL_RDS_DATA ?? url);
  const env = {
    ...QUIET,
    ...(dataApi
      ? { ...dataApi, AWS_ENDPOINT_URL_RDS_DATA: proxy.url }
      : { DATABASE_URL: proxy.url, DB_TLS: "disable" }),
    PATH: process.env.PATH,
    PORT: await freePort(),
    DB_STATEMENT_TIMEOUT_SECONDS: STATEMENT_LIMIT_MS / 1000,
    DB_RESUME_TIMEOUT_SECONDS: 0.5,
    // Shorter than a freeze or a stall, so that some workers come back late.
    JOB_LEASE_SECONDS: 1,
  };
  const processes = [];

  const instance = {
    url: `http://127.0.0.1:${env.PORT}`,
    proxy,
    standIn,
    async start() {
      for (let attempt = 1; ; attempt++) {
        try {
          return void processes.push(await startServer({ cwd: join(BENCH, "faults"), env }));
        } catch (error) {
          // On a busy machine, the short time limit can fail a start.
          if (attempt === STARTS) throw error;
          await sleep(200);
        }
      }
    },
    signal: (name) => process.kill(processes.at(-1).pid, name),
    async kill() {
      await stop(Object.assign(processes.at(-1), { wasKilled: true }));
      if (standIn) await sleep(ORPHANS_KEPT_MS).then(() => void standIn.expireTransactions());
    },
    /** What its processes did that no fault excuses. */
    misdeeds: () =>
      processes.flatMap((child) => [
        ...(isRunning(child) || child.wasKilled ? [] : [`A server ended by itself: ${child.err.slice(-1000)}`]),
        ...((child.out + child.err).match(/A request failed.*/g) ?? []),
      ]),
    async stop() {
      await Promise.all(processes.map(stop));
      proxy.stop();
      await standIn?.stop();
    },
  };
  return instance;
}
