// What custom code sees of an action on many records, or on the resource.
import type { Filter, Id } from "./record-types.js";

/** A file that `run` returns. */
export interface ActionFileResult {
  readonly name: string;
  /** By default that of the name's extension. */
  readonly type?: string;
  /** Text is sent as UTF-8. */
  readonly content: string | Uint8Array;
}

/** What the `run` of an action on "many" or on "resource" is given. Both matter only with `background`. */
export interface LongRun {
  /** Says how far it has come. Call it as often as you like: the latest is saved once a second. */
  readonly progress: (done: number, total?: number) => void;
  /** Aborted when the run is stopped, and at its time limit. From then on `records` refuses everything. */
  readonly signal: AbortSignal;
}

/** The records of an action on many: by their ids, or all that a list would hold. */
export type ChosenRecords<T> =
  | {
      readonly ids: readonly Id[];
      /** By id. A record that has another version is skipped. */
      readonly versions?: Readonly<Record<string, string>>;
      readonly filter?: never;
    }
  | { readonly filter: Filter<T>; readonly q?: string; readonly archived?: boolean | "all"; readonly ids?: never };
