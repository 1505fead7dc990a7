import { LIMITS } from "../model/limits.js";
import { errorReports } from "./on-error.js";
import { loadSpans } from "./tracing.js";
import { waitAtMost } from "./wait-at-most.js";

/** Before the process is frozen or ends: lets `onError` finish, and has the spans exported. Brief, and never fails. */
export async function flushReports(): Promise<void> {
  const exported = loadSpans()?.then((spans) => spans.flush());
  await Promise.all([...errorReports(), exported && waitAtMost(LIMITS.reportSeconds * 1000, exported)]);
}
