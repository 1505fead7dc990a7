import { timingSafeEqual } from "node:crypto";

/** A password column's value, in a form that can be verified. */
export interface StoredHash {
  /** The algorithm with its cost. Hashes of one form take equally long. */
  readonly form: string;
  /** Quick enough to compute that a copy of the table gives its passwords away. */
  readonly weak?: boolean;
  /** What verifying takes, where that is much. */
  readonly memoryBytes?: number;
  matches(password: string): Promise<boolean>;
  /** Hashes another password in this very form, without a prefix. */
  readonly another?: (password: string) => Promise<string>;
}

/** Gives undefined for text of another form, and for a cost that would stall the server. */
export type HashReader = (text: string) => StoredHash | undefined;

export const MOST_MEMORY_BYTES = 256 * 1024 * 1024;

export function sameBytes(a: Uint8Array, b: Uint8Array): boolean {
  return a.length === b.length && timingSafeEqual(a, b);
}
