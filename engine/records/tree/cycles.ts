// Finds the moves that have made a cycle. It looks at all rows, and its refusal names none.
import type { Value } from "../../model/field-type.js";
import { grouped } from "../../model/grouped.js";
import { invalidInput, labelOf, msg } from "../../model/message.js";
import type { Tree } from "../../model/tree.js";
import type { Context, RecordData } from "../context.js";
import { idOnly } from "../plan/selection.js";
import { RecordsById } from "../read-by-ids.js";
import { readLatest } from "../write/changes/changes.js";
import { type ErrorPath, withErrorPath } from "../write/error-path.js";
import type { PlannedWrite } from "../write/plan/plan.js";
import { climbFrom, readAbove, toNode, type TreeNodes, withParent } from "./climb.js";

export interface Move {
  readonly tree: Tree;
  readonly id: Value;
  readonly write: ErrorPath & Pick<PlannedWrite, "values">;
}

function readNodes(context: Context, { parent }: Tree, start: readonly Value[]): Promise<TreeNodes> {
  const { db } = context;
  const climb = { relation: parent, select: idOnly(parent.target) };
  return climbFrom(start, async (ids) => {
    const nodes = await readAbove(db, climb, ids);
    if (!db.dialect.lockForLatest) return nodes;
    // A snapshot may be older than the move before this one, so it only tells which rows to read.
    const likely = [...ids, ...nodes.map(({ record }) => record.id as Value)];
    return (await readLatest(context, withParent(climb), likely)).map(toNode);
  });
}

/** The records that are their own ancestors. One that only stands below a cycle is not among them. */
function inCycles(nodes: TreeNodes): RecordData[] {
  const seen = new Set<Value>();
  return [...nodes.keys()].flatMap((start) => {
    const path: Value[] = [];
    let id: Value | undefined = start;
    for (; id !== undefined && !seen.has(id); id = nodes.get(id)?.parent) {
      seen.add(id);
      path.push(id);
    }
    const closesAt = id === undefined ? -1 : path.indexOf(id);
    return closesAt < 0 ? [] : path.slice(closesAt).map((one) => ({ id: one }));
  });
}

/** Of several moves in one cycle, the last is the one that closed it. */
export async function refuseCycles(context: Context, all: readonly Move[]): Promise<void> {
  for (const [tree, moves] of grouped(all, (move) => move.tree)) {
    const ids = moves.map(({ id }) => id);
    const nodes = await readNodes(context, tree, ids);
    const records = [...nodes.values()].map(({ record }) => record);
    const [found, cyclic] = [new RecordsById(records, ids), new RecordsById(inCycles(nodes))];
    const { field, target } = tree.parent;
    const inCycle = moves.filter(({ id }) => found.get(id) && cyclic.get(found.get(id)?.id));
    const closing = inCycle.findLast(({ write }) => write.values.has(field)) ?? inCycle.at(-1);
    if (!closing) continue;
    const message = msg`tree.cycle: This ${{ label: labelOf(target) }} cannot be placed under itself, or under a record that is below it.`;
    throw withErrorPath(closing.write, invalidInput({ [field.name]: message }));
  }
}
