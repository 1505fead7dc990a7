import type { ActionModel, ActionRun } from "../../model/actions.js";
import { readResultFile } from "../../records/actions/result-file.js";
import type { RunResult } from "../../records/actions/set-data.js";
import type { Context } from "../../records/context.js";
import { nameOf } from "./kinds.js";

/** What `run` returned, for a response. Call it before the commit. */
export function resultOf(
  context: Context,
  action: ActionModel,
  { message, file }: RunResult = {},
): Pick<ActionRun, "message" | "file"> {
  return {
    ...(message && { message }),
    ...(file !== undefined && { file: readResultFile(context, nameOf(action), file) }),
  };
}
