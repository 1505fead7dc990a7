import type { Caller } from "../records/context.js";
import { passes } from "../records/plan/access.js";
import { compileUrlRules, type UrlRule } from "./url-rules.js";

/**
 * Whether the URL rules let a caller GET an address under `/api`. A route that shows the same records asks this, or it
 * would be a way round them.
 */
export function readRule(rules: readonly UrlRule[]): (caller: Caller, ...segments: string[]) => boolean {
  const rulesFor = compileUrlRules(rules);
  return (caller, ...segments) => rulesFor("GET", ["api", ...segments]).every((grants) => passes(caller, grants));
}
