import type { ActionCall } from "../actions/action-call.js";
import { nameTarget } from "../actions/wording.js";
import type { Offer } from "../api/use-after-write.js";
import { readAgain } from "../rows/read-again.js";
import { onlyMarksArchive } from "./archived.js";

const DONE = new Map([
  ["archive", "Archived"],
  ["unarchive", "Unarchived"],
]);

/** "Archived “Acme”.", for an action that archives chosen records or brings them back. */
export function archiveSummary(call: ActionCall): string | undefined {
  const done = call.resource.archive && call.target.kind !== "filter" && DONE.get(call.action.name);
  return done ? `${done} ${nameTarget(call)}.` : undefined;
}

/** The way back from archiving, for the notice that follows it. */
export function undoOffer(
  { resource, action: done, target }: ActionCall,
  start: (call: ActionCall) => void,
): Offer | undefined {
  const action =
    resource.archive && done.name === "archive" && resource.actions?.find(({ name }) => name === "unarchive");
  const before = target.kind === "record" ? [target.row] : target.kind === "rows" && target.rows;
  if (!action || !before) return undefined;
  const undo = async (): Promise<void> => {
    // Archiving has given them new versions. If they cannot be read, the action fails and says why.
    const now = await readAgain(resource, before).catch(() => undefined);
    const rows = before.map((row) => now?.get(row.id) ?? row);
    const [row, second] = rows;
    start({ resource, action, target: row && !second ? { kind: "record", row } : { kind: "rows", rows } });
  };
  // A status goes back to the active value, which need not be the one that it had.
  const isExact = resource.fields.some((field) => onlyMarksArchive(resource, field));
  return { label: isExact ? "Undo" : action.label, onClick: () => void undo() };
}
