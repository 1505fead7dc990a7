import type { ActionRun } from "../../engine/model/actions.js";
import type { ActionMeta, ResourceMeta } from "../../engine/model/meta.js";
import type { Filter } from "../api/data-provider.js";
import type { Row } from "../model/row.js";

/** What an action is run on. Rows have the versions that the user saw. */
export type CallTarget =
  | { readonly kind: "record"; readonly row: Row }
  | { readonly kind: "rows"; readonly rows: readonly Row[] }
  | { readonly kind: "filter"; readonly filter: Filter }
  | { readonly kind: "resource" };

/** A press of an action's button, until its outcome is known or its dialog is closed. */
export interface ActionCall {
  readonly resource: ResourceMeta;
  readonly action: ActionMeta;
  readonly target: CallTarget;
  /** The record's form has typing that the action would know nothing of. */
  readonly hasUnsavedEdits?: boolean;
  /** Called once the server has taken the action. */
  readonly onDone?: () => void;
  /** Reads the record again, for a page that does not follow it. */
  readonly reload?: () => Promise<unknown>;
}

/** What a notice needs to know of an action. It is stored in the browser. */
export interface ActionNote {
  /** The resource's path. */
  readonly resource: string;
  /** The subject of a sentence: “Confirm” on 3 invoices. */
  readonly what: string;
  /** The response is the record, and not a run. */
  readonly isOnRecord?: boolean;
}

/** An outcome that stays at the top of the page until it is dismissed. */
export interface Report extends ActionNote {
  /** For a job, the id of its run. */
  readonly key: string;
  /** Absent for a job of an earlier visit, until the server has been asked. */
  readonly run?: ActionRun;
  /** The user is waiting for it in this tab, so its file needs no further click. */
  readonly isAwaited?: boolean;
}

/** Calls with one key would get in each other's way, so one is under way at a time. */
export function keyOf({ resource, action, target }: ActionCall): string {
  return `${resource.path} ${target.kind === "record" ? `#${target.row.id}` : action.name}`;
}
