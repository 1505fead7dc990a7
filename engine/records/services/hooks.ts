import type { Data, Stored } from "../../model/record-types.js";
import type { RequestContext } from "./request-context.js";

interface PartOfAction {
  /** The name of the action on this record that the write is part of, if there is one. */
  readonly actionName?: string;
}

/** A write that is about to happen. `data` has been validated, and holds no password. `restored` marks the create of a deleted record that comes back. */
export type PendingWrite<T> = PartOfAction &
  (
    | { readonly action: "create"; readonly data: Readonly<Data<T>>; readonly previous: null; readonly restored?: true }
    | {
        readonly action: "update" | "delete";
        readonly data: Readonly<Data<T>>;
        readonly previous: Stored<T>;
        readonly restored?: never;
      }
  );

/** A write that has changed a record. A `restored` one is back as it was, with its children. */
export type Written<T> = PartOfAction &
  (
    | { readonly action: "create"; readonly record: Stored<T>; readonly previous: null; readonly restored?: true }
    | { readonly action: "update"; readonly record: Stored<T>; readonly previous: Stored<T>; readonly restored?: never }
    | { readonly action: "delete"; readonly record: null; readonly previous: Stored<T>; readonly restored?: never }
  );

export interface Hooks<T> {
  /** Runs in the write's transaction. It may return more data to write, or throw to refuse. */
  beforeWrite?(write: PendingWrite<T>, context: RequestContext): Data<T> | void | Promise<Data<T> | void>;
  /** Runs in the transaction, once the children or the rest of the batch are written too. Throwing undoes all. */
  afterWrite?(written: Written<T>, context: RequestContext): unknown;
  /** Runs before the response is sent. A failure is logged, and the write stands. */
  afterCommit?(written: Written<T>, context: RequestContext): unknown;
}
