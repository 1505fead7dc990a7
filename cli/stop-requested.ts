export const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Ctrl-C reaches this process from the terminal and again from npm, so a repeat is no reason to hurry. */
export function stopRequested(): Promise<void> {
  return new Promise((resolve) => {
    for (const signal of STOP_SIGNALS) process.on(signal, () => resolve());
    // This is how `haricot dev` asks, on any system, and it also happens when that is killed.
    if (process.connected === false) resolve();
    process.once("disconnect", resolve).channel?.unref();
  });
}
