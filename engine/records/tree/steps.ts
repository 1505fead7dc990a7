// The steps of a write to a tree. What a move runs is loaded at the first one.
import { sql } from "../../db/sql.js";
import type { Value } from "../../model/field-type.js";
import type { ResourceModel } from "../../model/model.js";
import type { Tree } from "../../model/tree.js";
import type { Write } from "../context.js";
import { hasPart } from "../plan/condition.js";
import type { ReadyWrite } from "../write/plan/plan.js";
import { type AfterStep, type BeforeStep, CURRENT } from "../write/steps/step.js";
import { childrenOf, chosenId, namesParent } from "./new-parent.js";

const covers = ({ tree }: ResourceModel, action: Write["action"]): boolean => tree !== undefined && action !== "delete";

function withRootParent(write: ReadyWrite): ReadyWrite {
  const { action, values, current, resource } = write;
  const { parent, rootParent } = resource.tree as Tree;
  const given = values.get(parent.field);
  const isEmptied =
    action === "create" ? (given ?? null) === null : given === null && current?.[parent.field.name] !== null;
  return isEmptied ? { ...write, values: new Map(values).set(parent.field, rootParent as Value) } : write;
}

export const STORE_ROOT_PARENT: BeforeStep = {
  stage: "before",
  covers: (resource, action) => covers(resource, action) && resource.tree?.rootParent !== undefined,
  run: (_context, group) => Promise.resolve(group.map(withRootParent)),
  toSql: (_context, write) => (withRootParent(write) === write ? {} : undefined),
};

/** It comes before the new parent is locked. By now an update holds only what it changes. */
export const NOTE_MOVES: BeforeStep = {
  stage: "before",
  covers,
  async run(context, group) {
    if (group.some(namesParent)) await (await import("./moves.js")).noteMoves(context, group);
  },
  toSql(context, write) {
    if (!namesParent(write)) return {};
    const tree = write.resource.tree as Tree;
    if (write.action === "create") {
      const id = chosenId(context, write);
      return id === undefined
        ? {}
        : { onlyIf: (builder) => [sql`not exists (select 1 ${childrenOf(builder, tree, [id])})`] };
    }
    // A client that sends the whole record back sends its parent too.
    const sent = write.values.get(tree.parent.field) ?? undefined;
    if (sent === undefined || write.values.size === 1) return undefined;
    return { onlyIf: (builder) => [builder.targetId(tree.parent, CURRENT).is(sent)] };
  },
};

/** A cycle takes its records out of every subtree. The rule on the written row would refuse it next, and not say why. */
export const JUDGE_BEFORE_RULE: AfterStep = {
  stage: "after",
  covers,
  async run(context, group) {
    const { rows } = group[0].permission;
    if (!rows || !hasPart(rows, ({ kind }) => kind === "within")) return;
    await context.transaction?.afterWrites?.(context, new Map(group.map((write) => [write, write.id as Value])));
  },
  toSql: () => ({}),
};
