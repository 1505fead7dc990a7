// From a call to its request, and from the response to a run.
import { ACTION_FILE, ACTION_MESSAGE, type ActionFile, type ActionRun } from "../../engine/model/actions.js";
import { parseExactly } from "../../engine/model/exact-json.js";
import { isObject } from "../../engine/model/is-object.js";
import { matching, recordPath } from "../api/data-provider.js";
import type { Changes } from "../form/drafts.js";
import type { Row } from "../model/row.js";
import type { WriteRequest } from "../writes/pending-write.js";
import type { ActionCall, ActionNote, CallTarget } from "./action-call.js";

const versionOf = ({ version }: Row): string | undefined => (typeof version === "string" ? version : undefined);

function bodyOf(target: CallTarget, input: Changes): object {
  if (target.kind === "rows") {
    const versions = Object.fromEntries(target.rows.map((row) => [row.id, versionOf(row)]));
    return { ids: target.rows.map(({ id }) => id), versions, input };
  }
  if (target.kind !== "filter") return input;
  const { filter = "{}", q } = matching(target.filter);
  return { filter: parseExactly(String(filter)), q: q || undefined, archived: target.filter._archived, input };
}

export function requestOf({ resource: { path }, action, target }: ActionCall, input: Changes): WriteRequest {
  // In JSON, a file is part of the response that the server repeats after a lost one.
  const options = { method: "POST", query: { file: "base64" }, body: bodyOf(target, input) } as const;
  if (target.kind !== "record") return { path: `${path}/actions/${action.name}`, options };
  return {
    path: `${recordPath(path, target.row.id)}/actions/${action.name}`,
    options: { ...options, query: { ...options.query, fields: "id" }, version: versionOf(target.row) },
  };
}

/** An action on one record reads as a run that is done. */
export function runOf({ isOnRecord }: ActionNote, response: unknown): ActionRun {
  if (!isObject(response)) return { state: "done" };
  if (!isOnRecord) return response as unknown as ActionRun;
  const [message, file] = [response[ACTION_MESSAGE], response[ACTION_FILE]];
  return { state: "done", message: (message ?? undefined) as string, file: (file ?? undefined) as ActionFile };
}

export const RUNS_PATH = "-/action-runs";

export const runPath = (id: string): string => `${RUNS_PATH}/${encodeURIComponent(id)}`;
