const PAUSE_MS = 10 * 60_000;

/**
 * Paces the clearing of old rows. Work that has woken the database anyway calls it, and no timer does, so an idle
 * database can pause. It is no job, since an application without jobs has no worker.
 */
export class Sweep {
  #dueAt = 0;

  constructor(private readonly pauseMs = PAUSE_MS) {}

  /** True once in each pause, for the caller who is then to run it. */
  take(): boolean {
    if (Date.now() < this.#dueAt) return false;
    this.#dueAt = Date.now() + this.pauseMs;
    return true;
  }

  /** `clear` removes some rows. If it says that there may be more, the next caller goes on with no pause. */
  async run(clear: () => Promise<boolean>): Promise<void> {
    if (await clear()) this.#dueAt = 0;
  }

  async runIfDue(clear: () => Promise<boolean>): Promise<void> {
    if (this.take()) await this.run(clear);
  }
}

/** One sweep for each database or engine. */
export function sweepsBy<Owner extends object>(pauseMs?: number): (owner: Owner) => Sweep {
  const sweeps = new WeakMap<Owner, Sweep>();
  return (owner) => sweeps.get(owner) ?? (sweeps.set(owner, new Sweep(pauseMs)).get(owner) as Sweep);
}
