/** Optimising WebAssembly, such as the embedded database, costs seconds that a short-lived process does not get back. */
export const BRIEF_RUN = "--wasm-tiering-budget=200000000";
