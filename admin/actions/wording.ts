import type { ActionRun } from "../../engine/model/actions.js";
import type { ActionMeta } from "../../engine/model/meta.js";
import { type Filter, matching } from "../api/data-provider.js";
import { titleOf } from "../model/row.js";
import { countOf, groupDigits, inSentence } from "../model/wording.js";
import type { ActionCall } from "./action-call.js";

export const isNarrowed = (filter: Filter): boolean => Object.values(matching(filter)).some(Boolean);

/** Otherwise the action runs at the press of its button. */
export function asksFirst({ action, target, hasUnsavedEdits = false }: ActionCall): boolean {
  const isRisky = target.kind === "filter" || (target.kind === "rows" && action.danger === true);
  return hasUnsavedEdits || isRisky || action.confirm !== undefined || action.input !== undefined;
}

/** “INV-7”, "3 invoices" or "the matching invoices". Undefined for an action on the resource. */
export function nameTarget({ resource, target }: ActionCall): string | undefined {
  if (target.kind === "resource") return undefined;
  if (target.kind === "filter")
    return `${isNarrowed(target.filter) ? "the matching" : "all"} ${inSentence(resource.pluralLabel)}`;
  const [first, ...others] = target.kind === "record" ? [target.row] : target.rows;
  return first && others.length === 0 ? `“${titleOf(resource, first)}”` : countOf(resource, others.length + 1);
}

/** On a button, these words alone mean leaving a form or a dialog. */
export const isPanelWord = ({ label }: ActionMeta): boolean => /^(cancel|close)$/i.test(label);

/** The text of a button that may stand near the panel's own: "Confirm", but "Cancel invoice" and "Close 3 tickets". */
export function labelOf({ resource, action, target }: ActionCall): string {
  if (!isPanelWord(action)) return action.label;
  if (target.kind === "rows") return `${action.label} ${countOf(resource, target.rows.length)}`;
  return `${action.label} ${inSentence(target.kind === "record" ? resource.label : resource.pluralLabel)}`;
}

/** The subject of a sentence: “Confirm” on 3 invoices. */
export const nameCall = (call: ActionCall): string =>
  [`“${call.action.label}”`, nameTarget(call)].filter(Boolean).join(" on ");

export const isOver = ({ state }: ActionRun): boolean => state !== "waiting" && state !== "running";

export const handledBy = ({ done = 0, skipped = 0, failed = 0 }: ActionRun): number => done + skipped + failed;

/** Nothing was left undone. */
export const isClean = ({ state, total, skipped, failed }: ActionRun): boolean =>
  state === "done" && total !== 0 && !skipped && !failed;

function countsOf(run: ActionRun): string {
  const { done = 0, skipped, failed, total = 0 } = run;
  const left = Math.max(total - handledBy(run), 0);
  const others = Object.entries({ skipped, failed, [isOver(run) ? "not reached" : "to go"]: left });
  return [["done", done] as const, ...others.filter(([, count]) => count)]
    .map(([word, count]) => `${groupDigits(String(count))} ${word}`)
    .join(", ");
}

const STATES = {
  waiting: "is waiting to start",
  running: "is running",
  failed: "has failed",
  stopped: "was stopped",
};

/** Where a run stands, in one sentence. */
export function describeRun(what: string, run: ActionRun): string {
  const { state, total } = run;
  const handled = handledBy(run);
  if (state === "done") {
    if (total === 0) return `${what} found nothing to do.`;
    // An action that counts for itself need not report its last step.
    return handled === total ? `${what}: ${countsOf(run)}.` : `${what} is done.`;
  }
  if (handled === 0) return `${what} ${STATES[state]}.`;
  // A job waits again between its turns.
  return `${what} ${STATES[state === "waiting" ? "running" : state]}: ${countsOf(run)}.`;
}
