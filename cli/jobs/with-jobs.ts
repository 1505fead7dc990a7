import type { Command } from "commander";
import type { App } from "../../engine/app.js";
import { failedWith } from "../../engine/db/database-error.js";
import { FolderInUse } from "../../engine/db/drivers/embedded/lock.js";
import { LambdaWaker } from "../../engine/host/lambda/jobs/lambda-waker.js";
import type { Runtime } from "../../engine/http/runtime.js";
import { SetupError } from "../../engine/model/errors.js";
import { type Context, systemContext } from "../../engine/records/context.js";
import { createRuntime } from "../../engine/runtime.js";
import { withDatabase } from "../with-database.js";
import { prepareAsStart } from "../prepare-as-start.js";

export interface Session {
  readonly runtime: Runtime;
  readonly context: Context;
  /** With `--stage`. Jobs then run there, with the deployed code and settings, and never here. */
  readonly stage?: LambdaWaker;
  /** How many jobs this process has committed. They are not counted for a stage. */
  readonly countQueued: () => number;
}

function heldBy({ folder }: FolderInUse, { model }: App): SetupError {
  const cause = `The data folder ${folder} is in use by another Haricot process. A running server runs the jobs itself.`;
  const fix = model.accounts
    ? "See, run and retry them in its panel, at /admin/-/jobs, or stop it first."
    : "Stop it first.";
  return new SetupError(`${cause} ${fix}`);
}

/** Only a command that runs jobs here may migrate a database that others share. */
export async function withJobs(
  command: Command,
  app: App,
  { runsJobs = false }: { readonly runsJobs?: boolean },
  work: (session: Session) => Promise<void>,
): Promise<void> {
  try {
    await withDatabase(command, async (parts) => {
      const stage = parts.waker instanceof LambdaWaker ? parts.waker : undefined;
      if (!stage && (runsJobs || parts.db.embedded)) await prepareAsStart({ ...parts, app });
      let queued = 0;
      const runtime = createRuntime({
        ...parts,
        app,
        waker: stage ?? { committed: (jobs) => void (queued += jobs.length) },
      });
      await work({ runtime, context: systemContext(runtime), stage, countQueued: () => queued });
    });
  } catch (error) {
    if (error instanceof FolderInUse) throw heldBy(error, app);
    if (!failedWith(error, "missingTable")) throw error;
    const fix = command.optsWithGlobals().stage === undefined ? "haricot migrate" : "serverless deploy";
    throw new SetupError(`The database does not have this version's tables for jobs yet. Run ${fix}.`);
  }
}
