import { LIMITS } from "../../../model/limits.js";
import type { ResourceModel } from "../../../model/model.js";
import type { Context } from "../../context.js";
import { readPieces } from "../changes/changes.js";
import type { Held } from "../changes/held.js";
import { callBeforeHook } from "../steps/hooks.js";
import { cascadedIn, collectDoomed, type Doomed } from "./doomed.js";
import { checkObstacles } from "./check-obstacles.js";

/** The ids of the records whose hook has let them go. */
type Asked = Map<ResourceModel, Set<string>>;

/** False if no hook was left to call. */
async function askOthers(context: Context, doomed: Doomed, root: ResourceModel, asked: Asked): Promise<boolean> {
  let called = false;
  for (const resource of [...doomed.keys()].filter(({ hooks }) => hooks.beforeWrite !== undefined)) {
    const known = asked.get(resource) ?? new Set();
    asked.set(resource, known);
    const others = [...cascadedIn(doomed, root, resource)].filter(([id]) => !known.has(id));
    for (const [id] of others) known.add(id);
    for await (const records of readPieces(context, resource, others)) {
      for (const before of records) await callBeforeHook(context, { resource, action: "delete" }, {}, before);
      called = true;
    }
  }
  return called;
}

/**
 * All that goes with the records, once no relation and no hook has refused. A hook can add or move records, so the walk
 * is repeated after any has run.
 */
export async function agreeOnDoomed(
  context: Context,
  root: ResourceModel,
  ids: readonly string[],
  held: Held,
): Promise<{ doomed: Doomed; hooksRan: boolean }> {
  const asked: Asked = new Map();
  for (let round = 0; round <= LIMITS.hookDepth; round++) {
    held.release();
    // The ids in `asked` take memory too.
    for (const known of asked.values()) held.addIds(known);
    const doomed = await collectDoomed(context, root, ids, held);
    await checkObstacles(context, doomed, root);
    if (!(await askOthers(context, doomed, root, asked))) return { doomed, hooksRan: round > 0 };
  }
  throw new Error(
    `Hooks have added records to the delete of a ${root.name} ${LIMITS.hookDepth} times in a row. Make them stop.`,
  );
}
