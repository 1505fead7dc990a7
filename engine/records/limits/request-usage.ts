import { ApiError } from "../../model/errors.js";
import { LIMITS } from "../../model/limits.js";

const COUNTED = {
  requestPatterns: "text matches (contains, startsWith and words of a search)",
  requestConditions: "conditions",
  requestValues: "listed values",
  requestRelations: "filters through relations",
  requestWrites: "writes",
} as const;

export type Counted = keyof typeof COUNTED;

/** What a client has asked for so far. GraphQL's aliases repeat a read or a write that is within its own limits. */
export class RequestUsage {
  readonly #counts: Partial<Record<Counted, number>> = {};

  add(what: Counted, amount = 1): void {
    const total = (this.#counts[what] = (this.#counts[what] ?? 0) + amount);
    if (total <= LIMITS[what]) return;
    const message = `The request has more than the limit of ${LIMITS[what]} ${COUNTED[what]} in all. Split it into smaller ones.`;
    throw new ApiError("BAD_REQUEST", message);
  }

  /** For a request that is run again from its start. */
  reset(): void {
    for (const what of Object.keys(this.#counts) as Counted[]) this.#counts[what] = 0;
  }
}
