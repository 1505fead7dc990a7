import { sentenceCase } from "change-case";
import {
  ACTION_FILE,
  ACTION_MESSAGE,
  type ActionModel,
  type DeclaredAction,
  OPEN_ACTIONS,
  subjectOf,
} from "../actions.js";
import { isObject, isPlainObject } from "../is-object.js";
import { buildActionInput } from "./action-input.js";
import { isStandardSchema } from "./input-fields.js";
import { buildGrants } from "./roles.js";
import { ANY, FLAG, FUNCTION, isText, type Shape, type Shapes, soundOptions, TEXT } from "./shapes.js";
import type { Build, MutableResource, UnfinishedResource } from "./unfinished.js";

/** It stands in an address, in GraphQL and in the change log. */
const NAME = /^[a-z][a-zA-Z\d]{0,59}$/;
/** `createInvoice` and the like are taken. */
const VERBS = ["create", "update", "upsert", "put", "delete", "revert", "restore", "get", "list"];

const objectOrFunction = (wanted: string): Shape => ({
  fits: (value) => isPlainObject(value) || typeof value === "function",
  wanted,
});

const OPTIONS: Shapes<DeclaredAction> = {
  access: ANY,
  when: objectOrFunction('a filter, like { status: { eq: "draft" } }, or a function of the user that gives one'),
  input: {
    fits: (input) => isPlainObject(input) && !isStandardSchema(input),
    wanted: "field types, like { amount: Decimal() }, so that it can become a form",
  },
  set: objectOrFunction('values, like { status: "confirmed" }, or a function that gives them'),
  run: FUNCTION,
  on: { fits: (on) => on === "record" || on === "many" || on === "resource", wanted: '"record", "many" or "resource"' },
  bulk: FLAG,
  background: FLAG,
  label: TEXT,
  description: TEXT,
  confirm: { fits: (confirm) => FLAG.fits(confirm) || isText(confirm), wanted: "true, or the question to ask" },
  danger: FLAG,
};

/** `declared` still has its misshapen options, so that one of them is not also reported as missing. */
function problemsOf({ view }: MutableResource, action: ActionModel, declared: DeclaredAction): (string | false)[] {
  const { on, when, set, access } = action;
  const hasRun = declared.run !== undefined;
  return [
    declared.access === undefined && "has no rule. Give it access: a role, signedIn or anyone.",
    on === "record" && !hasRun && declared.set === undefined && "does nothing. Give it set, run, or both.",
    on !== "record" && !hasRun && `is on: "${on}", so it needs run. To write each record, remove on and use set.`,
    on !== "record" && declared.bulk !== undefined && "has bulk, which is for an action on one record. Remove it.",
    declared.bulk === false && action.background && "has background, but bulk: false leaves it no job. Remove one.",
    action.background &&
      action.input.some(({ type }) => type.secret) &&
      "has background and a secret in its input, which a job would have to store. Remove one.",
    action.background &&
      on === "many" &&
      set !== undefined &&
      "has background, so set would stay written if run failed. Remove set, and write the records in run.",
    on === "resource" && (when ?? set) !== undefined && "is about no record, so it takes no when or set. Remove them.",
    on === "resource" &&
      access.some(({ rows }) => rows) &&
      "is about no record, so it takes no row rule. Give it roles alone.",
    view && set !== undefined && "has set, but its class is read-only. Write another resource in run.",
  ];
}

/** Also for the actions that an option of the class brings, which say so with `builtIn`. */
export function addAction(
  build: Build,
  resource: MutableResource,
  name: string,
  declared: DeclaredAction,
  builtIn: Partial<ActionModel> = {},
): void {
  const subject = subjectOf({ resource, name });
  const options = soundOptions(build.report, subject, declared, OPTIONS);
  if (!isObject(declared)) return;
  if (!NAME.test(name) || name in Object.prototype)
    build.report(subject, 'needs a name in camelCase, of up to 60 letters and digits, like "markPaid". Rename it.');
  if (VERBS.includes(name)) build.report(subject, `would take the name of ${name}${resource.name}. Rename it.`);
  const { on = "record", when, set, run, label = sentenceCase(name), description } = options;
  const action: ActionModel = {
    name,
    label,
    description,
    resource,
    on,
    bulk: on === "many" || (on === "record" && options.bulk !== false),
    background: options.background === true,
    confirm: options.confirm || undefined,
    danger: options.danger || undefined,
    access: buildGrants(build, subject, options.access),
    when,
    input: buildActionInput(build, resource, subject, options.input),
    set,
    run,
    ...builtIn,
  };
  for (const problem of problemsOf(resource, action, declared)) if (problem) build.report(subject, problem);
  resource.actions.set(name, Object.freeze(action));
}

export function addActions(build: Build, { resource, options }: UnfinishedResource): void {
  for (const [name, declared] of Object.entries(options.actions ?? {})) addAction(build, resource, name, declared);
  for (const name of resource.actions.size > 0 ? [OPEN_ACTIONS, ACTION_MESSAGE, ACTION_FILE] : []) {
    if (resource.members.has(name) || resource.computed.has(name))
      build.report(`${resource.name}.${name}`, "has a name that actions need. Rename it, and keep its { column }.");
  }
}
