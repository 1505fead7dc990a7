import type { Value } from "../../../model/field-type.js";
import { apiError, msg } from "../../../model/message.js";
import { actionOn } from "../../actions/running.js";
import type { Hooks, PendingWrite, Written } from "../../services/hooks.js";
import { isObject } from "../../../model/is-object.js";
import { LIMITS } from "../../../model/limits.js";
import type { Field, ResourceModel } from "../../../model/model.js";
import type { RequestContext } from "../../services/request-context.js";
import { asDeclared, withoutDerived } from "../../as-declared.js";
import { asSystem, type Context, type RecordData } from "../../context.js";
import { sharingTransaction } from "../../transaction.js";
import { atErrorPath } from "../error-path.js";
import type { Change } from "../changes/changes.js";
import { type Input, readInput } from "../plan/input.js";
import { prepareWrite, type ReadyWrite } from "../plan/plan.js";
import type { BeforeStep } from "./step.js";

const hooksOf = ({ hooks }: ResourceModel): Hooks<RecordData> => hooks as Hooks<RecordData>;
export const requestOf = (context: Context): RequestContext =>
  context.request ?? context.engine.container.outsideRequest(context);

/** A locked record as a hook or an action is given it, without the pipeline's own values. */
export function forCustomCode(resource: ResourceModel, record: RecordData | undefined): RecordData | null {
  if (!record) return null;
  const own = Object.entries(record).filter(([name]) => name !== "version" && !name.startsWith("$"));
  return withoutDerived(resource, asDeclared(resource, Object.fromEntries(own)));
}

async function inHook<T>(
  context: Context,
  resource: ResourceModel,
  call: (request: RequestContext) => T,
): Promise<Awaited<T>> {
  const { transaction } = context;
  if (!transaction) throw new Error("A hook runs inside a transaction.");
  if (transaction.hookDepth >= LIMITS.hookDepth) {
    throw new Error(`The hooks of ${resource.name} have set each other off ${LIMITS.hookDepth} times. Make them stop.`);
  }
  transaction.hookDepth++;
  try {
    return await sharingTransaction(context, () => call(requestOf(context)));
  } finally {
    transaction.hookDepth--;
  }
}

export function callBeforeHook(
  context: Context,
  { resource, action, restores }: Pick<ReadyWrite, "resource" | "action" | "restores">,
  data: RecordData,
  current?: RecordData,
): Promise<Awaited<ReturnType<NonNullable<Hooks<RecordData>["beforeWrite"]>>>> {
  const actionName = current && actionOn(context, resource, current.id)?.name;
  // Only what the hook returns is written, so a change to `data` must fail rather than be lost.
  const pending = {
    action,
    data: Object.freeze(asDeclared(resource, data)),
    previous: forCustomCode(resource, current),
    ...(restores && { restored: true }),
    ...(actionName !== undefined && { actionName }),
  };
  return inHook(context, resource, (request) =>
    hooksOf(resource).beforeWrite?.(pending as PendingWrite<RecordData>, request),
  );
}

/** The write with what its hook adds. That is validated, but no field rule holds for it. */
function withBeforeHook(context: Context, write: ReadyWrite): Promise<ReadyWrite> {
  const { resource, action, values, links, current } = write;
  if (!resource.hooks.beforeWrite) return Promise.resolve(write);
  return atErrorPath(write, async () => {
    const sent = [
      ...[...values].flatMap(([{ name, type }, value]) => (type.secret ? [] : [[name, value] as const])),
      ...[...links].map(([{ idsName }, ids]) => [idsName, ids] as const),
    ];
    const data = await callBeforeHook(context, write, Object.fromEntries(sent), current);
    if (action === "delete" || !isObject(data)) return write;
    if (resource.relations.some(({ kind, name }) => kind === "hasMany" && name in data)) {
      const message = msg`children.inBeforeWrite: beforeWrite cannot add children. Write them in afterWrite.`;
      throw apiError("VALIDATION_FAILED", message);
    }
    const storedOf = current && (({ name }: Field) => current[name] as Value | null | undefined);
    const added = readInput(asSystem(context).caller, { resource, action: "update", data }, storedOf) as Input;
    const hashes = new Map([...write.hashes].filter(([field]) => !added.values.has(field)));
    // What comes back with its parent is as it was: a hook that stamps a new record must not stamp it again.
    const keeps = write.restores && write.isSideEffect;
    const extended = {
      ...write,
      hashes,
      values: new Map(keeps ? [...added.values, ...values] : [...values, ...added.values]),
      links: new Map(keeps ? [...added.links, ...links] : [...links, ...added.links]),
    };
    await prepareWrite(context, { ...extended, path: undefined });
    return extended;
  });
}

/** The hooks of what a delete takes along are called by its cascade. */
export const CALL_BEFORE_HOOK: BeforeStep = {
  stage: "before",
  runsAlone: true,
  covers: ({ hooks }) => hooks.beforeWrite !== undefined,
  run: async (context, [write]) => [await withBeforeHook(context, write)],
};

export async function runAfterHooks(context: Context, change: Change): Promise<void> {
  const { resource, action, actionName, before, after } = change;
  const hooks = hooksOf(resource);
  if (!hooks.afterWrite && !hooks.afterCommit) return;
  const written = {
    action: action === "restore" ? "create" : action,
    record: forCustomCode(resource, after),
    previous: forCustomCode(resource, before),
    ...(action === "restore" && { restored: true }),
    ...(actionName !== undefined && { actionName }),
  } as Written<RecordData>;
  if (hooks.afterCommit) {
    const committed = { ...context, db: context.engine.db, transaction: undefined };
    context.transaction?.afterCommit.push(() => hooks.afterCommit?.(written, requestOf(committed)));
  }
  if (hooks.afterWrite) await inHook(context, resource, (request) => hooks.afterWrite?.(written, request));
}
