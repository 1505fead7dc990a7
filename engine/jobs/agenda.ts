const FIRST_RECHECK_MS = 50;

/** What a worker believes about the queue: when the next job of each name is due, by the worker's own clock. */
export class Agenda {
  readonly #dueAt = new Map<string, number>();
  /** How many claims in a row have found nothing, as when the due jobs are locked by an open transaction. */
  readonly #misses = new Map<string, number>();

  /** A job that is locked is looked for again after a pause, which doubles up to `longestPauseMs`. */
  constructor(private readonly longestPauseMs: number) {}

  /** The soonest first. */
  get entries(): [name: string, dueAt: number][] {
    return [...this.#dueAt].toSorted(([, a], [, b]) => a - b);
  }

  /** For a job that has just been committed. */
  add(name: string, dueAt: number): void {
    this.#misses.delete(name);
    this.#note(name, dueAt);
  }

  #note(name: string, dueAt: number): void {
    this.#dueAt.set(name, Math.min(dueAt, this.#dueAt.get(name) ?? Infinity));
  }

  /** What is noted while `survey` runs is kept, since the survey may be too early to see it. */
  async refresh(survey: () => Promise<ReadonlyMap<string, number>>): Promise<void> {
    this.#dueAt.clear();
    const waits = await survey();
    const now = Date.now();
    for (const name of this.#misses.keys()) if ((waits.get(name) ?? 1) > 0) this.#misses.delete(name);
    for (const [name, waitMs] of waits) {
      const misses = this.#misses.get(name);
      this.#note(name, now + (misses ? Math.min(FIRST_RECHECK_MS * 2 ** misses, this.longestPauseMs) : waitMs));
    }
  }

  /** Runs a claim. A name that has more goes behind the others that are due, so that no backlog shuts them out. */
  async take<T>(name: string, count: number, claim: () => Promise<T[]>): Promise<T[]> {
    this.#dueAt.delete(name);
    const claimed = await claim();
    if (claimed.length > 0) this.#misses.delete(name);
    else this.#misses.set(name, (this.#misses.get(name) ?? 0) + 1);
    if (claimed.length === count) this.#note(name, Date.now());
    return claimed;
  }
}
