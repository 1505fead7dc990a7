// Notes which writes give a record another parent, so that they are judged once all of the request's writes have run.
import { sql } from "../../db/sql.js";
import type { Value } from "../../model/field-type.js";
import type { ResourceModel } from "../../model/model.js";
import type { Tree } from "../../model/tree.js";
import type { Context, TransactionState } from "../context.js";
import { chunksOf } from "../sql/chunks.js";
import { SqlBuilder } from "../sql/builder.js";
import type { PlannedWrite, ReadyWrite } from "../write/plan/plan.js";
import type { Group } from "../write/steps/step.js";
import { refuseCycles } from "./cycles.js";
import { lockTree } from "./move-lock.js";
import { chosenId, childrenOf, namesParent } from "./new-parent.js";

const unjudged = new WeakMap<TransactionState, Set<string>>();

const nameOf = ({ name, key }: ResourceModel, id: Value): string => `${name} ${key.toText(id)}`;

/** A new record can close a cycle only if others point to its id already, as they can without a foreign key. */
async function hasChildren({ db }: Context, tree: Tree, ids: readonly Value[]): Promise<boolean> {
  for (const chunk of chunksOf(ids)) {
    const children = childrenOf(new SqlBuilder(db.dialect), tree, chunk);
    if ((await db.query(sql`select 'y' as c0 ${children} limit 1`)).length > 0) return true;
  }
  return false;
}

/** Each move is judged once. */
async function judgeMoves(context: Context, written: ReadonlyMap<PlannedWrite, Value>): Promise<void> {
  const names = context.transaction && unjudged.get(context.transaction);
  const moves = [...written].flatMap(([write, id]) => {
    const { tree } = write.resource;
    return tree && names?.has(nameOf(write.resource, id)) ? [{ tree, id, write }] : [];
  });
  for (const { write, id } of moves) names?.delete(nameOf(write.resource, id));
  await refuseCycles(context, moves);
}

export async function noteMoves(context: Context, group: Group): Promise<void> {
  const { resource, action } = group[0];
  const [tree, transaction] = [resource.tree as Tree, context.transaction as TransactionState];
  const idOf = (write: ReadyWrite): Value | undefined => write.id ?? chosenId(context, write);
  const ids = group
    .filter(namesParent)
    .map(idOf)
    .filter((id) => id !== undefined);
  if (ids.length === 0 || (action === "create" && !(await hasChildren(context, tree, ids)))) return;
  await lockTree(context.db, transaction, resource);
  const names = unjudged.get(transaction) ?? new Set();
  unjudged.set(transaction, names);
  for (const id of ids) names.add(nameOf(resource, id));
  transaction.afterWrites = judgeMoves;
}
