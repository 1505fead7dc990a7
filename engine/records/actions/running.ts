// The actions under way in a transaction. An update of one's own record is the action's, whichever client makes it.
import type { ActionModel } from "../../model/actions.js";
import type { ResourceModel } from "../../model/model.js";
import type { Context } from "../context.js";
import { tenantRows } from "../plan/tenant-rows.js";
import { NewRecord, type WriteRequest } from "../requests.js";

export interface RunningAction {
  readonly action: ActionModel;
  /** Its records' ids, as text. */
  readonly ids: ReadonlySet<string>;
  /** Those that have changed since it began. */
  readonly changed: Set<string>;
}

export const runningIn = ({ transaction, inBackground }: Context): readonly RunningAction[] | undefined =>
  inBackground ? [inBackground, ...(transaction?.actions ?? [])] : transaction?.actions;

const runningOn = (context: Context, resource: ResourceModel, id: unknown): RunningAction[] =>
  runningIn(context)?.filter(({ action, ids }) => action.resource === resource && ids.has(String(id))) ?? [];

/** The innermost action on the record. */
export const actionOn = (context: Context, resource: ResourceModel, id: unknown): ActionModel | undefined =>
  runningOn(context, resource, id).at(-1)?.action;

/** Gives the name of the action that the change is part of. After a delete, no action around that one may log more. */
export function noteChanged(
  context: Context,
  { resource, action, id }: { resource: ResourceModel; action: string; id?: unknown },
): string | undefined {
  const all = runningOn(context, resource, id);
  for (const { changed } of action === "delete" ? all : all.slice(-1)) changed.add(String(id));
  return all.at(-1)?.action.name;
}

/** The action's rule has stood in for the update rule. The record must still stay in the caller's tenant. */
export function asPartOfAction(context: Context, request: WriteRequest): WriteRequest {
  const { resource, action, id } = request;
  if (!runningIn(context) || action !== "update" || resource.view || id instanceof NewRecord) return request;
  const byAction = actionOn(context, resource, resource.key.parse(id));
  return byAction ? { ...request, byAction, permission: { rows: tenantRows(context.caller, resource) } } : request;
}
