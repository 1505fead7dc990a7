// What only the pipeline can tell of an action: whether its `when` is a filter, and its `set` a write.
import { type ActionModel, inputTypeName, mutationName, subjectOf } from "../model/actions.js";
import { frozenDateIn } from "../model/build/frozen-date.js";
import { ApiError } from "../model/errors.js";
import type { Model } from "../model/model.js";
import { setProblems } from "../records/actions/set-data.js";
import { SYSTEM } from "../records/context.js";
import { readyRows } from "../records/plan/action-rules.js";
import { readInput } from "../records/write/plan/input.js";

const VERBS = ["create", "update", "delete", "revert", "restore"];
const OWN_MUTATIONS = [
  "changeMyPassword",
  "endMySession",
  "createMyToken",
  "revokeMyToken",
  "setPreferences",
  "startUpload",
];

/** A function's values may depend on a real account, so the model checks its names alone. */
function whenProblems(action: ActionModel): string[] {
  try {
    if (typeof action.when !== "function") readyRows(SYSTEM, action);
    return [];
  } catch (error) {
    return [(error as Error).message];
  }
}

function frozenDates(action: ActionModel): string[] {
  return (["when", "set"] as const).flatMap((option) => {
    const path = frozenDateIn(action[option]);
    if (path === undefined) return [];
    return `has a Date in ${option}.${path}, which would stay what it is at start-up. Write ${option}: () => ({ … }).`;
  });
}

function valueProblems(action: ActionModel): string[] {
  const { resource, set: data } = action;
  if (typeof data !== "object") return [];
  const problems = setProblems(action, data);
  if (Object.keys(data).length === 0 && !action.run) return ["has a set with no values. Give some, or give it run."];
  try {
    if (problems.length === 0) readInput(SYSTEM, { action: "update", resource, data });
    return problems;
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    return [`sets a value that is refused. ${error.message}`];
  }
}

export function actionProblems({ resources }: Model): string[] {
  const actions = resources.flatMap(({ actions: own }) => [...own.values()].filter(({ builtIn }) => !builtIn));
  if (actions.length === 0) return [];
  const taken = new Set([
    ...OWN_MUTATIONS,
    ...resources.flatMap(({ name }) => [name, ...VERBS.map((verb) => verb + name)]),
  ]);
  return actions.flatMap((action) => {
    const names = [
      ...(action.on === "record" ? [mutationName(action)] : []),
      ...(action.input.length > 0 ? [inputTypeName(action)] : []),
    ];
    const clash = names.find((name) => taken.has(name));
    for (const name of names) taken.add(name);
    const wrongValues = valueProblems(action);
    const own = [
      ...(wrongValues.length > 0 ? wrongValues : frozenDates(action)),
      ...(clash ? [`needs the GraphQL name ${clash}, which is taken. Rename it.`] : []),
    ];
    return [...whenProblems(action), ...own.map((problem) => `${subjectOf(action)} ${problem}`)];
  });
}
