/** Under `/api`. */
export const SETTLE_PATH = "/-/writes/settle";

/** What became of a write with an idempotency key. `body` is its response, where that was JSON. */
export type Settled =
  { readonly outcome: "saved"; readonly status: number; readonly body?: unknown } | { readonly outcome: "notSaved" };
