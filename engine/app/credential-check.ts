import type { Records } from "../records/client.js";

export interface SignInAttempt {
  /** In its normal form, and in the letter case in which it was typed. */
  readonly username: string;
  /** Never empty. */
  readonly password: string;
  /** Acts as the system: a check may create the account, or bring its roles up to date. */
  readonly records: Records;
}

/**
 * `true` signs in the account of that username, `false` refuses, and `undefined` leaves it to the stored password.
 *
 * @example ({ username, password }) => (username.endsWith("@example.com") ? directory.verify(username, password) : undefined)
 */
export type CredentialCheck = (attempt: SignInAttempt) => boolean | undefined | Promise<boolean | undefined>;
