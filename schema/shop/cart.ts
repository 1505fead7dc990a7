import { ApiError } from "haricot";
import { readCents } from "./money.js";
import type { ShopSettings } from "./shop-settings.js";

export interface CartLine {
  readonly itemId: number;
  readonly qty: number;
}

export interface Cart {
  readonly lines: readonly CartLine[];
  /** In cents: what the buyer was shown, and agrees to pay. */
  readonly expectedTotal?: bigint;
}

export function invalidCart(errors: Record<string, string>): ApiError {
  const summary = Object.entries(errors).map(([name, message]) => `${name}: ${message}`);
  return new ApiError("VALIDATION_FAILED", summary.slice(0, 10).join(" "), { errors });
}

/** A form, and GraphQL's ID, give numbers as text. */
const toNumber = (value: unknown): number =>
  typeof value === "number" ? value : typeof value === "string" && /^\d+$/.test(value) ? Number(value) : Number.NaN;

const membersOf = (value: unknown): Record<string, unknown> => (typeof value === "object" ? { ...value } : {});

/** Checks what a client sent, and refuses it with every problem at once. */
export function readCart(input: unknown, shop: ShopSettings): Cart {
  const errors = new Map<string, string>();
  const refuseOthers = (prefix: string, others: object): void => {
    for (const name of Object.keys(others).slice(0, 10))
      errors.set(prefix + name.slice(0, 50), "An order has no such field.");
  };
  const { lines, currency, expectedTotal = null, ...others } = membersOf(input);
  refuseOthers("", others);
  if ((currency ?? shop.currency) !== shop.currency) errors.set("currency", `The shop sells in ${shop.currency} only.`);
  const cents = expectedTotal === null ? undefined : readCents(expectedTotal);
  if (cents === null) errors.set("expectedTotal", 'Must be an amount, such as "19.90".');

  const given: unknown[] = Array.isArray(lines) ? lines : [];
  if (given.length === 0) errors.set("lines", "The cart is empty. Add an item.");
  if (given.length > shop.mostLines) errors.set("lines", `An order has at most ${shop.mostLines} lines.`);
  const cart = given.slice(0, shop.mostLines).map((line, position) => {
    const { itemId, qty, ...rest } = membersOf(line);
    const read = { itemId: toNumber(itemId), qty: toNumber(qty) };
    refuseOthers(`lines.${position}.`, rest);
    if (!Number.isSafeInteger(read.itemId)) errors.set(`lines.${position}.itemId`, "Must be an item's id.");
    if (!Number.isSafeInteger(read.qty) || read.qty < 1)
      errors.set(`lines.${position}.qty`, "Must be a whole number, at least 1.");
    return read;
  });
  if (errors.size > 0) throw invalidCart(Object.fromEntries(errors));
  return { lines: cart, expectedTotal: cents ?? undefined };
}
