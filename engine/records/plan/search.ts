import { parseText } from "../../model/fields/text.js";
import { LIMITS } from "../../model/limits.js";
import { badRequest, msg } from "../../model/message.js";
import type { Field } from "../../model/model.js";
import { fold } from "../../model/search/fold.js";
import { piecesOf } from "../../model/search/pattern.js";
import type { RequestUsage } from "../limits/request-usage.js";
import { allOf, type Condition } from "./condition.js";
import { type AccessScope, readParameter } from "./access-scope.js";

export function searchableFields(scope: AccessScope): Field[] {
  return scope.resource.fields.filter((field) => field.search && scope.canRead(field));
}

export function checkSearchLength({ length }: string): void {
  const limit = LIMITS.searchLength;
  if (length > limit) throw badRequest("q", msg`search.tooLong: Is longer than the limit of ${{ limit }} characters.`);
}

function wordsOf(q: string): string[] {
  checkSearchLength(q);
  const text = readParameter("q", () => parseText(q));
  return [...new Set(text.split(/\s+/).map(fold))].filter((word) => word !== "");
}

/** Every word must stand in one of the search fields, so that "ada lovelace" finds a name and a surname. */
export function planSearch(scope: AccessScope, q: string | undefined, usage?: RequestUsage): Condition | undefined {
  const words = q === undefined ? [] : wordsOf(q);
  if (words.length === 0) return undefined;
  if (words.length > LIMITS.searchWords)
    throw badRequest("q", msg`search.tooManyWords: Has more than the limit of ${{ limit: LIMITS.searchWords }} words.`);
  const pieces = words.flatMap(piecesOf);
  usage?.add("requestPatterns", pieces.length);
  const fields = searchableFields(scope);
  if (fields.length === 0) {
    const message = msg`search.noFields: ${{ resource: scope.resource.name }} has no field to search. Use a filter.`;
    throw badRequest("q", message);
  }
  const isIndexed = scope.resource.searchIndexed.length > 0;
  return allOf(...pieces.map((letters): Condition => ({ kind: "search", fields, isIndexed, letters })));
}
