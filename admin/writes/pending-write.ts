import type { FieldErrors } from "../../engine/model/errors.js";
import type { ActionNote } from "../actions/action-call.js";
import type { RequestError, RequestOptions } from "../api/request.js";

export type WriteOptions = Omit<RequestOptions, "key" | "repeatable" | "signal">;

export interface WriteRequest {
  readonly path: string;
  readonly options: WriteOptions;
}

/** A write of the same form whose outcome must be known first. */
export interface EarlierWrite {
  readonly key: string;
  readonly label: string;
  /** If that one was saved, this one takes its response, is held back for the user to decide, or is sent as well. */
  readonly ifSaved: "same" | "hold" | "send";
}

/** A write, from when the user asks for it until they know what became of it. It is stored as JSON. */
export interface PendingWrite {
  /** Its idempotency key. */
  readonly key: string;
  /** The form that it comes from, which is the same on each visit. */
  readonly form: string;
  /** The subject of a sentence: "Your order". */
  readonly label: string;
  /** The address of its page. */
  readonly page: string;
  readonly tab: string;
  /** The tenant that was in force, where one was. It is sent there, whichever is in force by then. */
  readonly tenant?: string;
  readonly madeAt: number;
  /** `queued` has never been sent. `settling` is not sent again, and the server is asked what became of it. */
  readonly state: "queued" | "sending" | "settling" | Outcome["state"];
  readonly after: readonly EarlierWrite[];
  /** Absent after a reload where it held a secret. */
  readonly request?: WriteRequest;
  /** What was typed. The form gets it back if the write is not saved. */
  readonly draft?: unknown;
  /** The path of the resource whose record the response is. */
  readonly resource?: string;
  /** On the write of an action, whose response has more to tell than that it was saved. */
  readonly action?: ActionNote;
  /** Why the user is, or was, kept waiting, as a sentence. */
  readonly delay?: string;
  /** The address of the saved record. */
  readonly link?: string;
  readonly error?: { readonly code: RequestError["code"]; readonly message: string; readonly errors: FieldErrors };
  /** When a message on its form told the user of it. */
  readonly toldAt?: number;
  /** The tab that has said that it is saved, and keeps it only for the others. */
  readonly reportedIn?: string;
  /** The key of the same write, sent earlier, whose response it has taken. */
  readonly savedAs?: string;
}

export type Outcome =
  | { readonly state: "saved"; readonly response: unknown }
  | { readonly state: "notSaved" | "unknown"; readonly error: RequestError };

export const isUnsettled = ({ state }: PendingWrite): boolean =>
  state === "queued" || state === "sending" || state === "settling";

// The server keeps a key for 24 hours. The last hour is for requests on their way.
const KEY_LIFETIME_MS = 23 * 3_600_000;

/** The server may have forgotten its key, so sending it again could save it twice. */
export const isTooOld = ({ madeAt }: Pick<PendingWrite, "madeAt">): boolean => Date.now() - madeAt > KEY_LIFETIME_MS;
