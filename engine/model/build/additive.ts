import { noCase } from "change-case";

const AMOUNTS = ["total", "subtotal", "amount", "qty", "quantity"];
// A maximum quantity, or an amount per unit, has no meaningful sum.
const QUALIFIERS = "per unit min max minimum maximum avg average running limit rate percent".split(" ");

/** The default of `additive`. A wrong sum misleads more than a missing one, so few names count. */
export function namesAnAmount(name: string): boolean {
  const words = noCase(name).split(" ");
  const isAmount = words[0] === "total" || AMOUNTS.includes(words.at(-1) ?? "");
  return isAmount && !words.some((word) => QUALIFIERS.includes(word));
}
