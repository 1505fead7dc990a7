import { passes } from "../records/plan/access.js";
import type { Call } from "./call.js";

/**
 * Whether the URL rules let the caller GET an address under `/api`. An endpoint that shows the same records asks this,
 * or it would be a way round them.
 */
export function mayGet({ runtime, user }: Call, ...segments: string[]): boolean {
  return runtime.urlRulesFor("GET", ["api", ...segments]).every((grants) => passes({ user }, grants));
}
