// Amounts have two decimals and are never negative. Sums are made in whole cents, so that they are exact.
export const toCents = (amount: string): bigint => BigInt(amount.replace(".", ""));

export const fromCents = (cents: bigint): string => `${cents / 100n}.${String(cents % 100n).padStart(2, "0")}`;

/** An amount as a client writes it: "19.90", "19.9" or 19.9. Null if it is none. */
export function readCents(input: unknown): bigint | null {
  const text = typeof input === "string" || typeof input === "number" ? String(input) : "";
  const [, whole, fraction = ""] = /^(\d{1,16})(?:\.(\d{1,2}))?$/.exec(text) ?? [];
  return whole === undefined ? null : BigInt(whole + fraction.padEnd(2, "0"));
}
