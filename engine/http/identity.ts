import type { ApiError } from "../model/errors.js";
import type { Caller } from "../records/context.js";

/** Who sent one request. */
export interface Identity {
  /** Looks up the request's token, once. Only a request that needs its caller pays for this. */
  identify(): Promise<void>;
  /** Like `identify`, but where the credentials are refused it makes a guest, and gives the refusal. */
  identifyOrGuest(): Promise<ApiError | undefined>;
  readonly isIdentified: boolean;
  /** A guest until identified, and when the token is invalid. */
  readonly caller: Caller;
  /** Of the token as it was sent, valid or not. It takes no look-up. */
  readonly tokenHash: string | undefined;
  /** Separate from `identify`, so that a client with an expired token can still sign in. */
  throwIfInvalid(): void;
  addResponseHeaders(headers: Record<string, string>): void;
}
