import { LIMITS } from "../../model/limits.js";
import { badRequest, msg } from "../../model/message.js";
import type { RequestUsage } from "../limits/request-usage.js";

const SIZES = {
  filterConditions: (count: number) => msg`count.conditions: ${{ count }} conditions`,
  filterValues: (count: number) => msg`count.values: ${{ count }} values`,
  filterRelations: (count: number) => msg`count.relations: ${{ count }} relations`,
};
const IN_REQUEST = {
  filterConditions: "requestConditions",
  filterValues: "requestValues",
  filterRelations: "requestRelations",
} as const;

/** What the filters of one read have used so far, and with `usage`, those of its whole request. */
export type FilterBudget = Record<keyof typeof SIZES, number> & { readonly usage?: RequestUsage };

export function newFilterBudget(usage?: RequestUsage): FilterBudget {
  return { filterConditions: 0, filterValues: 0, filterRelations: 0, usage };
}

export function spend(budget: FilterBudget, size: keyof typeof SIZES, amount = 1): void {
  budget[size] += amount;
  if (budget[size] > LIMITS[size]) {
    const message = msg`filter.pastLimit: Has more than the limit of ${{ limit: SIZES[size](LIMITS[size]) }}. Split the request.`;
    throw badRequest("filter", message);
  }
  budget.usage?.add(IN_REQUEST[size], amount);
}

export function checkDepth(parameter: string, depth: number, limit: number): void {
  if (depth > limit) throw badRequest(parameter, msg`value.tooDeep: Is nested deeper than the limit of ${{ limit }}.`);
}
