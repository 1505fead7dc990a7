// The limits on one read, which are counted while it is planned.
import { LIMITS } from "../../model/limits.js";
import { badRequest, msg } from "../../model/message.js";
import type { RequestUsage } from "../limits/request-usage.js";
import { checkDepth, type FilterBudget, newFilterBudget } from "./filter-budget.js";

/** What one read has used so far. */
export interface ReadBudget {
  readonly filters: FilterBudget;
  relations: number;
  fields: number;
  rows: number;
}

export function newReadBudget(usage?: RequestUsage): ReadBudget {
  return { filters: newFilterBudget(usage), relations: 0, fields: 0, rows: 0 };
}

/** Where in the read a selection stands: how many records it may apply to, below how many relations. */
export interface Place {
  readonly budget: ReadBudget;
  readonly records: number;
  readonly depth: number;
}

export function checkEstimatedRows(rows: number): void {
  if (rows <= LIMITS.estimatedRows) return;
  const message = msg`select.tooManyRows: Could return more than the limit of ${{ limit: LIMITS.estimatedRows }} rows. Give the lists in it smaller limits.`;
  throw badRequest("limit", message);
}

export function checkRelationCount(count: number): void {
  if (count <= LIMITS.relationsPerRead) return;
  const message = msg`select.tooManyRelations: Has more than the limit of ${{ limit: LIMITS.relationsPerRead }} relations.`;
  throw badRequest("include", message);
}

export function spendOnRecords({ budget, records, depth }: Place, fields: number): void {
  checkEstimatedRows((budget.rows += records));
  checkDepth("include", depth, LIMITS.relationDepth);
  if ((budget.fields += fields) > LIMITS.fieldsPerRead) {
    const message = msg`select.tooManyFields: Reads more than the limit of ${{ limit: LIMITS.fieldsPerRead }} fields. Name fewer.`;
    throw badRequest("fields", message);
  }
}
