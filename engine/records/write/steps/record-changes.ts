import { actionOn, noteChanged } from "../../actions/running.js";
import { logInStatement } from "../../history/log-changes.js";
import { announce } from "../../history/watchers.js";
import { settle } from "../changes/change-list.js";
import type { AfterStep } from "./step.js";

/** Logs the changes, and keeps those that hooks are still to be told of. */
export const RECORD_CHANGES: AfterStep = {
  stage: "after",
  covers: () => true,
  run: (context, _group, changes) => settle(context, changes),
  toSql(context, group) {
    const [{ resource, id }] = group;
    const { hooks, history } = resource;
    if (hooks.afterWrite || hooks.afterCommit || group.some(({ restores }) => restores)) return undefined;
    if (!history) return {};
    const probe = context.transaction ? undefined : context.engine.watchers?.probe;
    return {
      alongside: () =>
        logInStatement(context, group[0], id === undefined ? undefined : actionOn(context, resource, id)?.name),
      returning: probe && (() => probe(context.db)),
      done([written], awaited) {
        noteChanged(context, written);
        announce(context, awaited ? awaited === "y" : undefined);
      },
    };
  },
};
