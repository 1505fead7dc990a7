// Says why a record cannot be deleted, naming only what the caller may see, and advising only what they may do.
import type { ResourceModel } from "../../../model/model.js";
import type { References } from "./visible-references.js";

export interface Obstacle extends References {
  /** What it points to: the record itself, or one that would go along. */
  readonly pointsTo: "record" | "visible" | "hidden";
}

function clauseOf({ referrer: { source, target }, visible, pointsTo }: Obstacle): string {
  const who = visible ? source.pluralLabel.toLowerCase() : "records that you may not see";
  const what = { record: "it", visible: `its ${target.pluralLabel.toLowerCase()}`, hidden: "what would go with it" };
  return `${who} still refer to ${what[pointsTo]}`;
}

function adviceFor(obstacles: readonly Obstacle[]): string {
  const open = obstacles.filter(({ changeable, deletable }) => changeable || deletable);
  if (open.length < obstacles.length) return `You may not change or delete ${open.length > 0 ? "all of " : ""}those.`;
  if (!open.some(({ deletable }) => deletable)) return "Change those first.";
  return open.some(({ changeable }) => changeable) ? "Change or delete those first." : "Delete those first.";
}

export function obstacleText({ label }: ResourceModel, obstacles: readonly Obstacle[]): string {
  const start = `This ${label.toLowerCase()} cannot be deleted:`;
  if (obstacles.length === 0) return `${start} other records still refer to it.`;
  return `${start} ${[...new Set(obstacles.map(clauseOf))].join(", and ")}. ${adviceFor(obstacles)}`;
}
