// An action as a class declares it.
import type { ActionFileResult, LongRun } from "../../model/action-runs.js";
import type { Data, Filter, Id, Stored } from "../../model/record-types.js";
import type { RoleRule, Rule, SignedInUser } from "../../model/rules.js";
import type { ActionInputOf, InputFields } from "../input/declared-input.js";
import type { RequestContext } from "./request-context.js";

type Awaitable<T> = T | Promise<T>;

/** What `run` may return. A text is the message. What a write through `records` gives is passed over. */
export type ActionResult<T = never> =
  | void
  | string
  | { readonly id: Id; readonly version: string }
  | readonly object[]
  | {
      /** Is shown to whoever ran the action. */
      readonly message?: string;
      readonly file?: ActionFileResult;
      /** More to write to the record. */
      readonly set?: [T] extends [never] ? never : Data<T>;
    };

interface CommonOptions<Input> {
  /** Field types, as in a class, and `BelongsTo` to pick a record. The panel makes a form of them. */
  readonly input?: Input & InputFields;
  /** What its button says. */
  readonly label?: string;
  readonly description?: string;
  /** The panel asks before it runs the action: with this question, or with one of its own. */
  readonly confirm?: boolean | string;
  /** The panel shows its button in red. */
  readonly danger?: boolean;
  /** On many records, or on the resource, it always runs as a job. */
  readonly background?: boolean;
}

interface RecordOptions<T, Input> extends CommonOptions<Input> {
  /** Who may run it, and on which records. They need no update rule. */
  readonly access: Rule<T>;
  /** The state that a record must be in. It is tested while the record is locked. */
  readonly when?: Filter<T> | ((user: SignedInUser) => Filter<T>);
  /** Is written before `run`. It may hold read-only fields. */
  readonly set?:
    | Data<T>
    | ((call: {
        readonly record: Readonly<Stored<T>>;
        readonly input: NoInfer<ActionInputOf<Input>>;
        readonly user: SignedInUser | undefined;
      }) => Data<T>);
}

interface RecordAction<T, Input> extends RecordOptions<T, Input> {
  readonly on?: "record";
  /** False keeps it from being run on many records at once. */
  readonly bulk?: boolean;
  /** Runs in the action's transaction, and again after a deadlock. `previous` is the record from before `set`. */
  run?(
    call: {
      readonly record: Readonly<Stored<T>>;
      readonly previous: Readonly<Stored<T>>;
      readonly input: NoInfer<ActionInputOf<Input>>;
    },
    context: RequestContext,
  ): Awaitable<ActionResult<T>>;
}

interface ManyAction<T, Input> extends RecordOptions<T, Input> {
  /** `run` is called once, with all the chosen records. */
  readonly on: "many";
  run(
    call: LongRun & { readonly records: Readonly<Stored<T>>[]; readonly input: NoInfer<ActionInputOf<Input>> },
    context: RequestContext,
  ): Awaitable<ActionResult>;
}

interface ResourceAction<Input> extends CommonOptions<Input> {
  /** It is about no record. */
  readonly on: "resource";
  readonly access: RoleRule;
  run(
    call: LongRun & { readonly input: NoInfer<ActionInputOf<Input>> },
    context: RequestContext,
  ): Awaitable<ActionResult>;
}

/** One of a class's `actions`. `Input` is the type of its `input` option. */
export type Action<T, Input = unknown> = RecordAction<T, Input> | ManyAction<T, Input> | ResourceAction<Input>;
