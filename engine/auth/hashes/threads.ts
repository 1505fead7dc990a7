// hash-wasm computes on the thread that calls it, which would hold up every other request. A thread is started for each
// hash that finds none idle, so the hash queue is what bounds their number.
import { existsSync } from "node:fs";
import { Worker } from "node:worker_threads";
import type { Job, Result } from "./wasm-job.js";

const WORKER_FILE = new URL("./hash-worker.mjs", import.meta.url);
const IDLE_MS = 30_000;
// Each hash gets new WebAssembly memory, which the collector frees late. Ending the thread frees it at once.
const RETIRED_AFTER_BYTES = 64 * 1024 * 1024;

const idle = new Set<HashThread>();

class ThreadEnded extends Error {}

class HashThread {
  // The process's flags and preloaded modules are not meant for it.
  readonly #worker = new Worker(WORKER_FILE, { execArgv: [], env: {} });
  #waiting?: { resolve(result: Result): void; reject(error: Error): void };
  #idleTimer?: NodeJS.Timeout;
  #usedBytes = 0;

  constructor() {
    let cause: unknown;
    this.#worker.on("message", (result: Result) => this.#waiting?.resolve(result));
    this.#worker.on("error", (error) => (cause = error));
    this.#worker.on("exit", (code) => {
      idle.delete(this);
      const reason = cause instanceof Error ? cause.message : `Its exit code is ${code}.`;
      this.#waiting?.reject(new ThreadEnded(`A thread ended while it hashed a password. ${reason}`));
    });
  }

  /** It keeps the process alive while it works, and only then. */
  async run(job: Job, memoryBytes: number): Promise<Result> {
    idle.delete(this);
    clearTimeout(this.#idleTimer);
    this.#worker.ref();
    const result = await new Promise<Result>((resolve, reject) => {
      this.#waiting = { resolve, reject };
      this.#worker.postMessage(job, []);
    });
    this.#waiting = undefined;
    this.#usedBytes += memoryBytes;
    if (this.#usedBytes >= RETIRED_AFTER_BYTES) await this.#retire();
    else this.#rest();
    return result;
  }

  #rest(): void {
    this.#worker.unref();
    this.#idleTimer = setTimeout(() => void this.#retire(), IDLE_MS).unref();
    idle.add(this);
  }

  async #retire(): Promise<void> {
    idle.delete(this);
    await this.#worker.terminate();
  }
}

// An application's own bundler leaves the file behind.
const hasWorkerFile = existsSync(WORKER_FILE);

export async function hashInThread(job: Job, memoryBytes = 0): Promise<Result> {
  if (!hasWorkerFile) return (await import("./wasm-job.js")).hashOnThisThread(job);
  const [thread = new HashThread()] = idle;
  try {
    return await thread.run(job, memoryBytes);
  } catch (error) {
    if (!(error instanceof ThreadEnded)) throw error;
    return new HashThread().run(job, memoryBytes);
  }
}
