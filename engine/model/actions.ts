// What a class's `actions` become, and how both APIs and the panel speak of them.
import type { ErrorCode } from "./errors.js";
import type { Field, ModelGrant, ResourceModel } from "./model.js";
import type { Id } from "./record-types.js";
import type { Rule } from "./rules.js";

/** Selects the names of the actions that would work on each record, for this caller, as it stands. */
export const OPEN_ACTIONS = "_actions";

/** On the record that an action gives back: the text or the file that its `run` returned. */
export const ACTION_MESSAGE = "_message";
export const ACTION_FILE = "_file";

/** @internal Whether it is one of those three, on a resource that has them. */
export const isActionMember = ({ actions }: ResourceModel, name: string): boolean =>
  actions.size > 0 && (name === OPEN_ACTIONS || name === ACTION_MESSAGE || name === ACTION_FILE);

/** What one call of `run` is about: one record, all the chosen records together, or none. */
export type ActionKind = "record" | "many" | "resource";

/** @internal */
export interface ActionModel {
  readonly name: string;
  readonly label: string;
  readonly description?: string;
  readonly resource: ResourceModel;
  readonly on: ActionKind;
  /** It can be run on ticked rows and on a whole filter. */
  readonly bulk: boolean;
  /** On many records, or on the resource, it always runs as a job. */
  readonly background: boolean;
  readonly confirm?: string | true;
  readonly danger?: true;
  readonly access: readonly ModelGrant[];
  /** A filter, or a function of the user that gives one. */
  readonly when?: object;
  /** Its form. These fields have no columns. */
  readonly input: readonly Field[];
  /** A write's data, or a function of `{ record, input, user }` that gives it. */
  readonly set?: object;
  readonly run?: (...given: never[]) => unknown;
  /** An option of the class has brought it, so its names give way to the application's. */
  readonly builtIn?: true;
}

/** @internal `Action` as the model reads it. That one names the context of `run`, which the model may not import. */
export interface DeclaredAction extends Partial<
  Pick<ActionModel, "label" | "description" | "on" | "bulk" | "background" | "when" | "set" | "run">
> {
  readonly access?: Rule;
  readonly input?: object;
  readonly confirm?: string | boolean;
  readonly danger?: boolean;
}

/** @internal The panel asks this too, of what `/api/meta` says. */
export const mayRunAsJob = ({
  on,
  bulk,
  background,
}: {
  on: ActionKind;
  bulk: boolean;
  background?: boolean;
}): boolean => (on === "record" ? bulk : background === true);

/** @internal "Invoice.refund" */
export const qualifiedName = ({ resource, name }: ActionModel): string => `${resource.name}.${name}`;

/** @internal "Invoice's action refund", to start a message to its developer. */
export const subjectOf = ({ resource, name }: Pick<ActionModel, "resource" | "name">): string =>
  `${resource.name}'s action ${name}`;

/** @internal `refundInvoice`, for an action on one record. */
export const mutationName = ({ name, resource }: ActionModel): string => name + resource.name;

/** @internal `RefundInvoiceInput` */
export const inputTypeName = ({ name, resource }: ActionModel): string =>
  `${name.charAt(0).toUpperCase()}${name.slice(1)}${resource.name}Input`;

/** A file inside a JSON response. */
export interface ActionFile {
  readonly name: string;
  readonly type: string;
  readonly base64: string;
}

/** A record that an action on many has passed over, or has failed on. */
export interface ActionProblem {
  readonly id: Id;
  readonly outcome: "skipped" | "failed";
  readonly code: ErrorCode;
  readonly message: string;
}

/** How far an action on many records has come. One on the resource has only `state`, `message` and `file`. */
export interface ActionRun {
  /** Only a run that goes on as a job has one, and the next three. */
  readonly id?: string;
  /** The resource's path. */
  readonly resource?: string;
  readonly action?: string;
  readonly createdAt?: string;
  readonly state: "waiting" | "running" | "done" | "failed" | "stopped";
  readonly total?: number;
  readonly done?: number;
  /** `access` or `when` did not hold for them, or they were gone or had changed. */
  readonly skipped?: number;
  readonly failed?: number;
  /** The first few of the skipped and the failed. */
  readonly problems?: readonly ActionProblem[];
  /** What `run` gave, or why the run ended early. */
  readonly message?: string;
  readonly file?: ActionFile;
  /** A job's file, which is kept for a day. */
  readonly download?: { readonly name: string; readonly type: string; readonly size: number; readonly url: string };
}
