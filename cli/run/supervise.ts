// Sees a script to its end: by its return, by an error wherever that is thrown, or by a signal.
import { constants } from "node:os";
import { STOP_SIGNALS } from "../stop-requested.js";
import { terminalLog as log } from "../terminal-log.js";
import type { Gate } from "./gate.js";
import { printError } from "./print-error.js";

const GRACE_MS = 5_000;
const KEPT = "What it had committed stays, and open transactions are rolled back.";

/** Gives an exit code if the script was cut short. Its code may then still be running, shut out of the database. */
export function supervise(gate: Gate, script: () => unknown): Promise<number | undefined> {
  // The script's own frames come after Haricot's.
  Error.stackTraceLimit = 50;
  return new Promise((resolve) => {
    let state: "running" | "returned" | "cut" = "running";

    function cut(code: number, report: () => void): void {
      // Whatever else fails now, fails for this reason.
      if (state === "cut") return;
      report();
      if (state === "returned") process.exit(code);
      state = "cut";
      gate.shut();
      resolve(code);
      setTimeout(() => {
        log.warn(
          "The database has not answered. A write that it is still running outside a transaction may take effect.",
        );
        process.exit(code);
      }, GRACE_MS).unref();
    }
    const fail = (error: unknown): void => cut(1, () => printError(error));
    process.on("unhandledRejection", fail).on("uncaughtException", fail);
    for (const signal of STOP_SIGNALS)
      process.on(signal, () => cut(128 + constants.signals[signal], () => log.info(`The script was stopped. ${KEPT}`)));

    async function run(): Promise<void> {
      await script();
      const wasAtWork = await gate.settle();
      if (state === "cut") return;
      if (wasAtWork)
        log.warn("The script returned while some of its calls were under way. They have ended now. Await each call.");
      state = "returned";
      gate.shut();
      resolve(undefined);
    }
    run().catch(fail);
  });
}
