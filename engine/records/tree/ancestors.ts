import type { Executor } from "../../db/database.js";
import type { Value } from "../../model/field-type.js";
import { LIMITS } from "../../model/limits.js";
import { apiError } from "../../model/message.js";
import type { RecordData } from "../context.js";
import type { PendingAncestors } from "../sql/projection.js";
import { TREE_TOO_DEEP } from "../sql/subtree.js";
import { climbFrom, type FillLists, readAbove, type TreeNodes } from "./climb.js";

/** From the root down to `parent`. In a cycle it ends before it would repeat itself, or reach the record `own`. */
function pathTo(nodes: TreeNodes, parent: Value | undefined, own: Value): RecordData[] {
  const path = new Set<RecordData>();
  for (let id = parent; id !== undefined && id !== own;) {
    const node = nodes.get(id);
    if (!node || path.has(node.record)) break;
    if (path.add(node.record).size >= LIMITS.treeDepth) throw apiError("TOO_LARGE", TREE_TOO_DEEP);
    id = node.parent;
  }
  return [...path].toReversed();
}

/** One statement for all of a page's records, and one more for each hundred levels. */
export async function fillAncestors(
  db: Executor,
  { ancestors, waiting }: PendingAncestors,
  fillLists: FillLists,
): Promise<void> {
  const { key } = ancestors.select.resource;
  const parents = [...waiting.keys()].map((text) => key.fromText(text));
  const nodes = await climbFrom(parents, (ids) => readAbove(db, ancestors, ids, fillLists));
  for (const [text, records] of waiting) {
    for (const record of records) record[ancestors.key] = pathTo(nodes, key.fromText(text), record.id as Value);
  }
}
