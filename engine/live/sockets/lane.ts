// Serves subscribers in turns. A turn reads one batch, so memory does not grow with the number who wait.
import { DatabaseError } from "../../db/database-error.js";
import { LIVE_LIMITS } from "../../model/live-limits.js";
import { apiError, msg } from "../../model/message.js";
import { type Delivery, type Span, startDelivery, type Task, type Work } from "./deliver.js";
import { errorPayload } from "./errors.js";
import type { Live } from "./live.js";
import type { Subscriber } from "./subscriber.js";

/** Each may hold a connection and a piece of the log. */
const MOST_SET_ASIDE = 3;
/** On API Gateway, every message to a socket is an HTTP request. */
const SOCKETS_AT_ONCE = 50;

export interface LaneOwner {
  readonly live: Live;
  /** These can be given a turn again. */
  release(subscribers: readonly Subscriber[]): void;
  /** The database or the gateway failed, so these were not served. */
  postpone(subscribers: readonly Subscriber[], error: unknown): void;
}

const LATE = Symbol("late");

async function within<T>(ms: number, work: Promise<T>): Promise<T | typeof LATE> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<typeof LATE>((resolve) => (timer = setTimeout(resolve, ms, LATE).unref()));
  return Promise.race([work, late]).finally(() => clearTimeout(timer));
}

function isPassing(error: unknown, { isCommon }: Work): boolean {
  if (!(error instanceof DatabaseError)) return false;
  return isCommon ? error.kind !== "oversized" : ["unavailable", "deadlock", "interrupted"].includes(error.kind);
}

export class Lane {
  readonly #setAside = new Set<Promise<unknown>>();
  readonly #sending = new Map<Subscriber, Promise<unknown>>();

  constructor(private readonly owner: LaneOwner) {}

  /** Takes a cohort one batch nearer to the head. It may leave some to finish later, and releases each when it is done. */
  async takeTurn(cohort: readonly Subscriber[], span: Span): Promise<void> {
    const { head } = span;
    const staying = new Set(cohort);
    const slowSockets = new Set<Subscriber["socket"]>();
    const waiting: Task[] = [startDelivery(this.owner.live, cohort, span)];
    for (let task = waiting.pop(); task; task = waiting.pop()) {
      const { subscribers } = task;
      // A slow client is waited for once, and not once for each of its subscriptions.
      if ("run" in task && subscribers.every(({ socket, lags }) => slowSockets.has(socket) && !lags)) {
        for (const subscriber of subscribers) subscriber.lags = true;
        continue;
      }
      const running = this.#do(task, head);
      const next = "run" in task && !task.isCommon ? await within(LIVE_LIMITS.patienceMs, running) : await running;
      if (next !== LATE) waiting.push(...next.toReversed());
      else {
        for (const subscriber of subscribers) staying.delete(subscriber);
        for (const { socket } of subscribers) slowSockets.add(socket);
        await this.#finishAside(subscribers, running, head);
      }
    }
    // Released together, they stay one cohort.
    await within(LIVE_LIMITS.patienceMs, this.#sent(staying));
    this.owner.release([...staying].filter((subscriber) => !this.#sending.has(subscriber)));
    for (const subscriber of staying) void this.#sending.get(subscriber)?.then(() => this.#releaseLate([subscriber]));
  }

  #sent(subscribers: Iterable<Subscriber>): Promise<unknown> {
    return Promise.all([...subscribers].flatMap((subscriber) => this.#sending.get(subscriber) ?? []));
  }

  #releaseLate(subscribers: readonly Subscriber[]): void {
    for (const subscriber of subscribers) subscriber.lags = true;
    this.owner.release(subscribers);
  }

  async #finishAside(subscribers: readonly Subscriber[], running: Promise<Task[]>, head: bigint): Promise<void> {
    const finish = async (): Promise<void> => {
      const waiting = (await running).toReversed();
      for (let task = waiting.pop(); task; task = waiting.pop())
        waiting.push(...(await this.#do(task, head)).toReversed());
      await this.#sent(subscribers);
      this.#setAside.delete(finished);
      this.#releaseLate(subscribers);
    };
    const finished = finish();
    if (this.#setAside.add(finished).size > MOST_SET_ASIDE) await Promise.race(this.#setAside);
  }

  /** Never fails. */
  async #do(task: Task, head: bigint): Promise<Task[]> {
    if ("run" in task) return this.#run(task);
    for (const subscriber of task.subscribers) await this.#send(subscriber, () => deliverTo(subscriber, task, head));
    return [];
  }

  async #run(work: Work): Promise<Task[]> {
    const { subscribers, isCommon } = work;
    const { eventSeconds } = LIVE_LIMITS;
    try {
      const next = isCommon ? await work.run() : await within(eventSeconds * 1000, work.run());
      if (next !== LATE) return next;
      const message = msg`live.tooSlow: Its events took longer than the limit of ${{ seconds: eventSeconds }} seconds. Select less, and subscribe again.`;
      await this.#end(subscribers, apiError("UNAVAILABLE", message));
    } catch (error) {
      const parts = work.split?.() ?? [];
      if (isPassing(error, work)) this.owner.postpone(subscribers, error);
      else if (parts.length > 1) return parts;
      else await this.#end(subscribers, error);
    }
    return [];
  }

  async #end(subscribers: readonly Subscriber[], error: unknown): Promise<void> {
    const [first] = subscribers;
    if (!first) return;
    const payload = Buffer.from(JSON.stringify(errorPayload(this.owner.live.runtime, first.socket.log, error)));
    for (const subscriber of subscribers) {
      await this.#send(subscriber, async () => {
        if (await subscriber.socket.push(subscriber, "error", payload)) await subscriber.end();
      });
    }
  }

  async #send(subscriber: Subscriber, send: () => Promise<void>): Promise<void> {
    const sent = send()
      .catch((error: unknown) => this.owner.postpone([subscriber], error))
      .finally(() => this.#sending.delete(subscriber));
    if (this.#sending.set(subscriber, sent).size >= SOCKETS_AT_ONCE) await Promise.race(this.#sending.values());
  }
}

async function deliverTo(subscriber: Subscriber, { messages, reached, isCut }: Delivery, head: bigint): Promise<void> {
  const lagged = subscriber.lags;
  subscriber.lags = true;
  for (const { position, payload } of messages) {
    if (!(await subscriber.socket.push(subscriber, "next", payload))) return;
    subscriber.position = position;
  }
  subscriber.position = reached;
  subscriber.lags = isCut || (lagged && reached < head);
  if (isCut) subscriber.batchSize = Math.min(LIVE_LIMITS.batch, 2 ** Math.ceil(Math.log2(messages.length + 2)));
}
