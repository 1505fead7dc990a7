import type { Runtime } from "../../http/runtime.js";

/**
 * Those whose panel shows the mailbox even while it is empty. The panel asks right after a write, which is before the
 * first mail's job has run; and the page must not vanish under someone who clears it.
 */
export const USES_MAILBOX = new WeakSet<Runtime>();
