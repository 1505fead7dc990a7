// What a class's `actions` become, and how both APIs and the panel speak of them.
import type { ErrorCode } from "./errors.js";
import type { Id } from "./record-types.js";

/** Selects the names of the actions that would work on each record, for this caller, as it stands. */
export const OPEN_ACTIONS = "_actions";

/** On the record that an action gives back: the text or the file that its `run` returned. */
export const ACTION_MESSAGE = "_message";
export const ACTION_FILE = "_file";

/** What one call of `run` is about: one record, all the chosen records together, or none. */
export type ActionTarget = "record" | "many" | "resource";

/** A file inside a JSON response. */
export interface ActionFile {
  readonly name: string;
  readonly type: string;
  readonly base64: string;
}

/** A record that an action on many has passed over, or has failed on. */
export interface ActionProblem {
  readonly id: Id;
  readonly code: ErrorCode;
  readonly message: string;
}

/** How far an action on many records has come. One on the resource has only `state`, `message` and `file`. */
export interface ActionRun {
  /** Only a run that goes on as a job has one. */
  readonly id?: string;
  readonly state: "waiting" | "running" | "done" | "failed" | "stopped";
  readonly total?: number;
  readonly done?: number;
  /** `access` or `when` did not hold for them, or they were gone or had changed. */
  readonly skipped?: number;
  readonly failed?: number;
  /** The first few of the skipped and the failed. */
  readonly problems?: readonly ActionProblem[];
  readonly message?: string;
  readonly file?: ActionFile;
}
