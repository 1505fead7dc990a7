// Says why a record cannot be deleted, naming only what the caller may see, and advising only what they may do.
import { labelOf, type Message, msg, type Parameter, pluralOf, sentences } from "../../../model/message.js";
import type { ResourceModel } from "../../../model/model.js";
import type { References } from "./visible-references.js";

export interface Obstacle extends References {
  /** What it points to: the record itself, or one that would go along. */
  readonly pointsTo: "record" | "visible" | "hidden";
}

/** Rows that refer to it by a foreign key that is no declared relation. */
export interface UndeclaredObstacle {
  /** Their resource, or else the name of their table. Absent where the caller may not know. */
  readonly source?: ResourceModel | string;
  readonly pointsTo: "record" | "hidden";
}

function nameOf(source: UndeclaredObstacle["source"]): Parameter {
  if (source === undefined) return msg`delete.hiddenRecords: records that you may not see`;
  return typeof source === "string" ? msg`delete.rowsOf: rows of the table ${{ table: source }}` : pluralOf(source);
}

function clauseOf(obstacle: Obstacle | UndeclaredObstacle): Message {
  const isDeclared = "referrer" in obstacle;
  const who = nameOf(isDeclared ? (obstacle.visible ? obstacle.referrer.source : undefined) : obstacle.source);
  const { pointsTo } = obstacle;
  if (pointsTo === "record") return msg`delete.referToIt: ${{ who }} still refer to it`;
  if (pointsTo === "hidden" || !isDeclared)
    return msg`delete.referToHidden: ${{ who }} still refer to what would go with it`;
  return msg`delete.referToIts: ${{ who }} still refer to its ${{ labels: pluralOf(obstacle.referrer.target) }}`;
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

export function obstacleText(
  resource: ResourceModel,
  obstacles: readonly Obstacle[],
  undeclared: readonly UndeclaredObstacle[] = [],
): Message {
  const label = labelOf(resource);
  const clauses = [
    ...new Map([...obstacles, ...undeclared].map(clauseOf).map((clause) => [clause.text, clause])).values(),
  ];
  if (clauses.length === 0)
    return msg`delete.referredTo: This ${{ label }} cannot be deleted: other records still refer to it.`;
  const reasons = clauses.reduce((first, second) => msg`list.andClause: ${{ first }}, and ${{ second }}`);
  const advice =
    undeclared.length === 0
      ? adviceFor(obstacles)
      : msg`delete.keptByDatabase: The database keeps it until those are changed or deleted.`;
  return sentences(msg`delete.blocked: This ${{ label }} cannot be deleted: ${{ reasons }}.`, advice);
}
