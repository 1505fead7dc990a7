import type { Command } from "commander";
import { SetupError } from "../engine/model/errors.js";
import { APP_ENTRY, hasOwnApp } from "./load-app.js";
import type { StageOptions } from "./stage.js";

/** With `--stage` these would still run on this machine, while the user believes that they act on the stage. */
const NEVER_ON_A_STAGE = ["init", "start", "dev", "test", "config", "schema"];

/** Refuses options that would do something other than the user means. */
export function checkUsage(command: Command): void {
  const { stage, region, stack, allowDataLoss } = command.optsWithGlobals<StageOptions & { allowDataLoss?: true }>();
  if (stage === undefined && (region ?? stack) !== undefined)
    throw new SetupError("--region and --stack need --stage.");
  if (stage !== undefined && NEVER_ON_A_STAGE.includes(command.name()) && command.parent?.parent === null)
    throw new SetupError(`haricot ${command.name()} does not work on a deployed stage. Leave --stage out.`);
  // It learns all that it needs from the server.
  if (command.name() === "check") return;
  // Without a project the sample stands in, and no real database should be cut to fit the sample.
  if ((stage !== undefined || allowDataLoss || ["dev", "run"].includes(command.name())) && !hasOwnApp())
    throw new SetupError(`There is no ${APP_ENTRY} here. Go to your project's folder, or make one with haricot init.`);
}
