import { type ChildProcess, fork } from "node:child_process";
import { builtFile } from "../infra/package-files.js";
import { terminalLog as log } from "./terminal-log.js";

/** `haricot start` in a process of its own, since a module once loaded cannot be loaded again. */
export class RestartableServer {
  private running?: { readonly child: ChildProcess; readonly ended: Promise<unknown> };
  private queue = Promise.resolve();
  private restartQueued = false;

  constructor(private readonly options: readonly string[]) {}

  /** Changes that come while the old server is closing share one restart. */
  restart(): void {
    if (this.restartQueued) return;
    this.restartQueued = true;
    this.queue = this.queue.then(async () => {
      await this.end();
      this.restartQueued = false;
      this.begin();
    });
  }

  stop(): Promise<void> {
    return this.queue.then(() => this.end());
  }

  private begin(): void {
    const child = fork(builtFile("haricot.js"), ["start", "--follow-edits", ...this.options]);
    const ended = new Promise((resolve) => child.once("exit", resolve));
    child.once("exit", (code) => code && log.info("Waiting for a change."));
    this.running = { child, ended };
  }

  private async end(): Promise<void> {
    if (this.running?.child.connected) this.running.child.disconnect();
    await this.running?.ended;
  }
}
