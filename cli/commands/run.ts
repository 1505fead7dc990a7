import { setTimeout as sleep } from "node:timers/promises";
import type { Command } from "commander";
import type { ScriptContext } from "../../engine/app/script.js";
import { misfitsOfModel } from "../../engine/db/migrations/fit.js";
import { listed } from "../../engine/db/migrations/newer-schema.js";
import { systemTablesOf } from "../../engine/features.js";
import { LambdaWaker } from "../../engine/host/lambda/jobs/lambda-waker.js";
import type { Waker } from "../../engine/http/job-kind.js";
import { SetupError } from "../../engine/model/errors.js";
import { systemContext } from "../../engine/records/context.js";
import { createRuntime, type RuntimeParts } from "../../engine/runtime.js";
import { countOf } from "../jobs/print.js";
import { whoRuns } from "../jobs/who-runs.js";
import { loadScript, type Script } from "../load-app.js";
import { prepareAsStart } from "../prepare-as-start.js";
import { Gate } from "../run/gate.js";
import { supervise } from "../run/supervise.js";
import { terminalLog as log } from "../terminal-log.js";
import { withDatabase } from "../with-database.js";

const LINGER_MS = 2_000;

/** A script must not bring a stage the changes that have not been deployed. */
async function requireDeployed({ app, db }: RuntimeParts): Promise<void> {
  const misfits = await misfitsOfModel(db, app.model, systemTablesOf(app));
  if (misfits.length === 0) return;
  throw new SetupError(
    `The stage's tables do not fit this code, so the script was not run:${listed(misfits.map(({ reason }) => reason))}\n` +
      "Check out the code that is deployed, or deploy this code. To run it all the same, add --no-migrate.",
  );
}

async function runScript(
  parts: RuntimeParts,
  script: Script,
  args: string[],
  migrate: boolean,
): Promise<number | undefined> {
  const stage = parts.waker instanceof LambdaWaker ? parts.waker : undefined;
  if (migrate) await (stage ? requireDeployed(parts) : prepareAsStart(parts));
  let queued = 0;
  const waker: Waker = {
    wakeAt: stage?.wakeAt,
    committed(jobs) {
      queued += jobs.length;
      stage?.committed(jobs);
    },
  };
  const gate = new Gate(parts.db);
  const runtime = createRuntime({ ...parts, db: gate.db, waker });
  await runtime.ready?.();
  const context = systemContext(runtime);
  const given: ScriptContext = Object.assign(runtime.engine.container.outsideRequest(context), { args });
  const exitCode = await supervise(gate, () => script(given));
  if (queued > 0) {
    const next = await whoRuns({ runtime, context, stage, countQueued: () => queued });
    log.info(`The script has queued ${countOf(queued)}, counting mail and webhooks. ${next}`);
  }
  return exitCode;
}

/** Output to a pipe is written later, and would be lost. */
async function exitWith(code: number): Promise<never> {
  for (const stream of [process.stdout, process.stderr]) await new Promise((resolve) => stream.write("", resolve));
  process.exit(code);
}

export function addRunCommand(program: Command): void {
  program
    .command("run")
    .description("run a script's default export, with records, enqueue, mail and services")
    .argument("<file>", "TypeScript or JavaScript")
    .argument("[args...]", "for the script; after -- also those that haricot itself knows")
    .option("--no-migrate", "run on the tables as they are")
    .allowUnknownOption()
    .action(async (file: string, given: string[], { migrate }: { migrate: boolean }, command: Command) => {
      const { app, script } = await loadScript(file);
      // After an option that it does not know, commander leaves the separator in.
      const args = given.filter((_, at) => at !== given.indexOf("--"));
      const exitCode = await withDatabase(command, (parts) => runScript({ ...parts, app }, script, args, migrate));
      if (exitCode !== undefined) return exitWith(exitCode);
      void sleep(LINGER_MS, undefined, { ref: false }).then(() =>
        log.warn("The script has returned, but has left a timer or a connection open. Close it, or press Ctrl-C."),
      );
    });
}
