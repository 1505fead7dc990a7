// Decides whose turn it is, whoever holds the sockets. Subscribers who keep up have a lane to themselves, so that none of
// them waits for one who is catching up, or slow.
import { Lane, type LaneOwner } from "./lane.js";
import type { Live } from "./live.js";
import type { Subscriber } from "./subscriber.js";

export interface DispatchEvents {
  /** Some subscribers, or a lane, are free again. It may have more to do. */
  onProgress(): void;
  /** The database or the gateway failed them. They stay where they were. */
  onFailure(subscribers: readonly Subscriber[], error: unknown): void;
}

export class Dispatcher implements LaneOwner {
  readonly #lanes = [false, true].map((lags) => ({ lags, lane: new Lane(this), isBusy: false }));
  readonly #busy = new Set<Subscriber>();
  readonly #lastTurns = new WeakMap<Subscriber, number>();
  #turns = 0;

  constructor(
    readonly live: Live,
    private readonly events: DispatchEvents,
  ) {}

  get isIdle(): boolean {
    return this.#busy.size === 0 && this.#lanes.every(({ isBusy }) => !isBusy);
  }

  /** Starts a turn in each lane that is free: for who has waited longest, and all others at that position. */
  dispatch(subscribers: readonly Subscriber[], head: bigint): void {
    const behind = subscribers.filter((subscriber) => subscriber.position < head && !this.#busy.has(subscriber));
    const lastTurn = (subscriber: Subscriber): number => this.#lastTurns.get(subscriber) ?? 0;
    for (const slot of this.#lanes) {
      const own = slot.isBusy ? [] : behind.filter(({ lags }) => lags === slot.lags);
      if (own.length === 0) continue;
      const { position } = own.reduce((a, b) => (lastTurn(b) < lastTurn(a) ? b : a));
      const cohort = own.filter((subscriber) => subscriber.position === position);
      // Reading stops at the next cohort's position, so that the two merge there and share their reads.
      const until = own.reduce(
        (least, other) => (other.position > position && other.position < least ? other.position : least),
        head,
      );
      this.#turns++;
      for (const subscriber of cohort) {
        this.#lastTurns.set(subscriber, this.#turns);
        this.#busy.add(subscriber);
      }
      slot.isBusy = true;
      void slot.lane.takeTurn(cohort, { from: position, until, head }).finally(() => {
        slot.isBusy = false;
        this.events.onProgress();
      });
    }
  }

  release(subscribers: readonly Subscriber[]): void {
    for (const subscriber of subscribers) this.#busy.delete(subscriber);
    this.events.onProgress();
  }

  postpone(subscribers: readonly Subscriber[], error: unknown): void {
    this.events.onFailure(subscribers, error);
  }
}
