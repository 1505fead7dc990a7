// A stand-in for Lambda: an unzipped artefact on Node 24, outside the checkout, with only the variables it is given.
// An instance is frozen between its invocations, and killed at its time limit.
import { fork } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder } from "../../host/process.js";
import { node24 } from "./node-24.js";

// A blocking read stops every timer and socket, and unlike a signal leaves no process behind if the tests are killed.
const RUNTIME = `
import { readSync } from "node:fs";
const freeze = () => readSync(0, Buffer.alloc(1)) || process.exit();
process.on("unhandledRejection", function UnhandledPromiseRejection() { process.exit(128); });
const [, file, name] = /^(.*)\\.(\\w+)$/.exec(process.env._HANDLER);
const loading = import(process.env.LAMBDA_TASK_ROOT + "/" + file + ".mjs");
loading.catch(() => {});
process.on("disconnect", () => process.exit());
process.on("message", async ({ event, limitMs }) => {
  const end = Date.now() + limitMs;
  const context = { awsRequestId: crypto.randomUUID(), getRemainingTimeInMillis: () => end - Date.now() };
  const outcome = await loading.then((module) => module[name](event, context)).then(
    (result) => ({ result }),
    (error) => ({ errorMessage: error.message }),
  );
  process.stdout.write("", () => process.send(outcome, freeze));
});`;

export function startFunction(task: string, properties: any, platform: Record<string, string>) {
  const home = scratchFolder();
  writeFileSync(join(home, "runtime.mjs"), RUNTIME);
  const env = {
    ...properties.Environment?.Variables,
    ...platform,
    _HANDLER: properties.Handler,
    LAMBDA_TASK_ROOT: task,
    AWS_LAMBDA_FUNCTION_NAME: properties.FunctionName,
  };
  let log = "";

  function startInstance() {
    const child = fork(join(home, "runtime.mjs"), { execPath: node24(), execArgv: [], cwd: task, env, silent: true });
    for (const stream of [child.stdout!, child.stderr!]) stream.on("data", (text) => (log += text));
    child.stdin!.on("error", () => {});
    return { child, ended: once(child, "exit"), isFrozen: false };
  }
  // As on Lambda, the first event starts it.
  let instance: ReturnType<typeof startInstance> | undefined;
  let isStopped = false;

  let last: Promise<unknown> = Promise.resolve();
  async function run(event: unknown, limitMs: number): Promise<{ result?: any; errorMessage?: string }> {
    if (isStopped) return { errorMessage: `The runtime exited.\n${log}` };
    if (!instance || (instance.child.exitCode ?? instance.child.signalCode) !== null) instance = startInstance();
    const { child, ended, isFrozen } = instance;
    if (isFrozen) child.stdin!.write("!");
    instance.isFrozen = true;
    child.send({ event, limitMs }, () => {});
    let reason = "The runtime exited.";
    const timer = setTimeout(() => ((reason = "Task timed out."), child.kill("SIGKILL")), limitMs);
    const crashed = ended.then(() => [{ errorMessage: `${reason}\n${log}` }]);
    return (await Promise.race([once(child, "message"), crashed]).finally(() => clearTimeout(timer)))[0];
  }

  return {
    log: () => log,
    /** Until every event so far has been handled. */
    idle: () => last,
    /** The next event gets a new instance. */
    recycle: () => (last = last.then(() => (instance?.child.kill("SIGKILL"), instance?.ended))),
    /** An instance takes one event at a time. */
    invoke: (event: unknown, limitMs = properties.Timeout * 1000) => (last = last.then(() => run(event, limitMs))),
    stop: async () => ((isStopped = true), instance?.child.kill(), instance?.ended),
  };
}

export type RunningFunction = ReturnType<typeof startFunction>;
