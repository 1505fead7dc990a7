// Says why a record cannot be deleted, naming only what the caller may see, and advising only what they may do.
import { labelOf, type Message, msg, pluralOf, sentences } from "../../../model/message.js";
import type { ResourceModel } from "../../../model/model.js";
import type { References } from "./visible-references.js";

export interface Obstacle extends References {
  /** What it points to: the record itself, or one that would go along. */
  readonly pointsTo: "record" | "visible" | "hidden";
}

function clauseOf({ referrer: { source, target }, visible, pointsTo }: Obstacle): Message {
  const who = visible ? pluralOf(source) : msg`delete.hiddenRecords: records that you may not see`;
  if (pointsTo === "record") return msg`delete.referToIt: ${{ who }} still refer to it`;
  if (pointsTo === "hidden") return msg`delete.referToHidden: ${{ who }} still refer to what would go with it`;
  return msg`delete.referToIts: ${{ who }} still refer to its ${{ labels: pluralOf(target) }}`;
}

function adviceFor(obstacles: readonly Obstacle[]): Message {
  const open = obstacles.filter(({ changeable, deletable }) => changeable || deletable);
  if (open.length === 0) return msg`delete.mayNotClear: You may not change or delete those.`;
  if (open.length < obstacles.length) return msg`delete.mayNotClearAll: You may not change or delete all of those.`;
  if (!open.some(({ deletable }) => deletable)) return msg`delete.changeFirst: Change those first.`;
  return open.some(({ changeable }) => changeable)
    ? msg`delete.changeOrDeleteFirst: Change or delete those first.`
    : msg`delete.deleteFirst: Delete those first.`;
}

export function obstacleText(resource: ResourceModel, obstacles: readonly Obstacle[]): Message {
  const label = labelOf(resource);
  const clauses = [...new Map(obstacles.map(clauseOf).map((clause) => [clause.text, clause])).values()];
  if (clauses.length === 0)
    return msg`delete.referredTo: This ${{ label }} cannot be deleted: other records still refer to it.`;
  const reasons = clauses.reduce((first, second) => msg`list.andClause: ${{ first }}, and ${{ second }}`);
  return sentences(msg`delete.blocked: This ${{ label }} cannot be deleted: ${{ reasons }}.`, adviceFor(obstacles));
}
