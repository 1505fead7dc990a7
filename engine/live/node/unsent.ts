// What all of a server's sockets have been given and not yet sent. A payload that many hold counts once.
import { LIVE_LIMITS } from "../../model/live-limits.js";

export interface Holder {
  /** Ends its socket at once. */
  drop(): void;
}

export class Unsent {
  readonly #payloads = new Map<Buffer, number>();
  /** With how many payloads each has, and since when it has sent none of them. */
  readonly #holders = new Map<Holder, { count: number; since: number }>();
  #bytes = 0;
  #timer?: NodeJS.Timeout;

  /** `onRoom` is called when there is room again, after there was none. */
  constructor(private readonly onRoom: () => void) {}

  /** Refused sockets wait until half of the limit is free, or their events would be read and refused again. */
  get hasRoom(): boolean {
    return this.#bytes <= LIVE_LIMITS.allUnsentBytes / 2;
  }

  admits(payload: Buffer): boolean {
    if (this.#payloads.has(payload) || this.#bytes + payload.length <= LIVE_LIMITS.allUnsentBytes || this.hasRoom)
      return true;
    this.#timer ??= setInterval(() => this.#dropStalled(), LIVE_LIMITS.stalledSeconds * 200).unref();
    return false;
  }

  /** Call the result when the payload has left, or never will. */
  hold(holder: Holder, payload: Buffer): () => void {
    const own = this.#holders.get(holder) ?? { count: 0, since: performance.now() };
    this.#holders.set(holder, own);
    own.count++;
    this.#count(payload, 1);
    return () => {
      own.since = performance.now();
      if (--own.count === 0) this.#holders.delete(holder);
      this.#count(payload, -1);
      if (!this.#timer || !this.hasRoom) return;
      clearInterval(this.#timer);
      this.#timer = undefined;
      this.onRoom();
    };
  }

  #count(payload: Buffer, change: 1 | -1): void {
    const before = this.#payloads.get(payload) ?? 0;
    if (before === 0 || before + change === 0) this.#bytes += change * payload.length;
    if (before + change === 0) this.#payloads.delete(payload);
    else this.#payloads.set(payload, before + change);
  }

  /** Readers that have stopped give way to those who wait. They lose nothing, since they can come back with a cursor. */
  #dropStalled(): void {
    const limit = performance.now() - LIVE_LIMITS.stalledSeconds * 1000;
    for (const [holder, { since }] of this.#holders) if (since < limit) holder.drop();
  }
}
