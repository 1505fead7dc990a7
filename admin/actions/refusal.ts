import { hasCode, messageOf } from "../api/request.js";
import { membersOf } from "../model/members.js";
import type { Row } from "../model/row.js";
import { readAgain } from "../rows/read-again.js";
import { differencesOf } from "../rows/row-edits.js";
import type { ActionCall } from "./action-call.js";
import { allows } from "./open-actions.js";

/** What has become of a record since its button was drawn. */
export interface Overtaken {
  readonly message: string;
  /** The record as it is now. Absent where the action would no longer work on it. */
  readonly now?: Row;
}

/** Whether the error may mean that the screen is behind. */
export const mayBeBehind = (error: unknown): boolean =>
  (["STALE", "CONFLICT", "NOT_FOUND", "FORBIDDEN"] as const).some((code) => hasCode(error, code));

/** Looks at the record of a refused action. Undefined where it explains nothing, as when `run` itself has refused. */
export async function overtakenBy(call: ActionCall, error: unknown): Promise<Overtaken | undefined> {
  const { resource, action, target } = call;
  if (target.kind !== "record" || !mayBeBehind(error)) return undefined;
  const { row } = target;
  const now = await readAgain(resource, [row]).then(
    (found) => found.get(row.id) ?? null,
    () => undefined,
  );
  if (now === undefined) return undefined;
  if (now === null) return { message: "It has been deleted, or you may no longer see it." };
  const differences = differencesOf(row, now, membersOf(resource)).join(", ");
  const changed = `It has changed since you saw it${differences && `: ${differences}`}.`;
  if (allows(now, action)) return hasCode(error, "STALE") ? { message: changed, now } : undefined;
  return { message: hasCode(error, "STALE") ? `${changed} “${action.label}” no longer applies.` : messageOf(error) };
}
