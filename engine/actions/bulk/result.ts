import { type ActionModel, type ActionRun, qualifiedName } from "../../model/actions.js";
import { readResultFile } from "../../records/actions/result-file.js";
import type { RunResult } from "../../records/actions/set-data.js";
import type { Context } from "../../records/context.js";

/** What `run` returned, for a response. Call it before the commit. */
export function resultOf(
  context: Context,
  action: ActionModel,
  { message, file }: RunResult = {},
): Pick<ActionRun, "message" | "file"> {
  return {
    ...(message && { message }),
    ...(file !== undefined && { file: readResultFile(context, qualifiedName(action), file) }),
  };
}
