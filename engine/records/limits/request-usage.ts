import { LIMITS } from "../../model/limits.js";
import { apiError, msg } from "../../model/message.js";

const COUNTED = {
  requestPatterns: (count: number) =>
    msg`count.patterns: ${{ count }} text matches (contains, startsWith and words of a search)`,
  requestConditions: (count: number) => msg`count.conditions: ${{ count }} conditions`,
  requestValues: (count: number) => msg`count.listedValues: ${{ count }} listed values`,
  requestRelations: (count: number) => msg`count.relationFilters: ${{ count }} filters through relations`,
  requestWrites: (count: number) => msg`count.writes: ${{ count }} writes`,
};

export type Counted = keyof typeof COUNTED;

/** What a client has asked for so far. GraphQL's aliases repeat a read or a write that is within its own limits. */
export class RequestUsage {
  readonly #counts: Partial<Record<Counted, number>> = {};

  add(what: Counted, amount = 1): void {
    const total = (this.#counts[what] = (this.#counts[what] ?? 0) + amount);
    if (total <= LIMITS[what]) return;
    const message = msg`request.pastLimit: The request has more than the limit of ${{ limit: COUNTED[what](LIMITS[what]) }} in all. Split it into smaller ones.`;
    throw apiError("BAD_REQUEST", message);
  }

  /** For a request that is run again from its start. */
  reset(): void {
    for (const what of Object.keys(this.#counts) as Counted[]) this.#counts[what] = 0;
  }
}
