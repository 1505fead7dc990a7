import type { IncomingMessage } from "node:http";
import { bodyTooLarge } from "../http/problem.js";
import type { ApiError } from "../model/errors.js";
import { LIMITS } from "../model/limits.js";
import { apiError, type Message, msg } from "../model/message.js";
import type { MemoryBudget } from "../records/limits/memory-budget.js";
import { atLimit, refuseAtLimit } from "./load-shedder.js";
import { Pace } from "./pace.js";

// Small requests are bounded by their number, and go on being served beside large ones.
const SMALL_BYTES = 16 * 1024;

const cutOffError = (): ApiError =>
  apiError("BAD_REQUEST", msg`body.cutOff: The connection closed before the body had arrived.`);

function tooSlow(): ApiError {
  const message = msg`body.tooSlow: The body came too slowly for a busy server, and nothing was changed. Send it again.`;
  return apiError("UNAVAILABLE", message, { retryAfter: 1 });
}

/** What the requests of one Node server have sent, and it still holds. */
export class BodyLimits {
  #bytes = 0;
  /** How to give up each body that is still arriving, the oldest first. */
  readonly #unfinished = new Set<() => void>();

  constructor(readonly memory: MemoryBudget) {}

  /** After `add` has refused. */
  get limitReached(): Message {
    const isOwn = this.#bytes > LIMITS.bodyBytesAtOnce - LIMITS.bodyBytes;
    if (isOwn) return msg`count.bodyBytes: ${{ count: LIMITS.bodyBytesAtOnce }} bytes of bodies`;
    return msg`count.memoryBytes: ${{ count: this.memory.bytes }} bytes in memory`;
  }

  add(bytes: number): boolean {
    if (bytes < 0) this.memory.giveBack(-bytes);
    else if (bytes > 0 && (this.#bytes + bytes > LIMITS.bodyBytesAtOnce || !this.memory.take(bytes))) {
      this.memory.noteShortage();
      return false;
    }
    this.#bytes += bytes;
    return true;
  }

  /** Gives the function to call once the body has ended, in whatever way. */
  unfinished(giveUp: () => void): () => void {
    const all = this.#unfinished.add(giveUp);
    for (const oldest of all) {
      if (all.size <= LIMITS.unfinishedBodies) break;
      all.delete(oldest);
      oldest();
    }
    return () => void all.delete(giveUp);
  }
}

/** One request's body. It counts towards the limits from its first byte, and so do large headers. */
export class Body {
  readonly #headWeight: number;
  #weight = 0;
  #giveUp?: () => void;
  #wasGivenUp = false;

  constructor(
    private readonly message: IncomingMessage,
    private readonly limits: BodyLimits,
  ) {
    const bytes = message.rawHeaders.reduce((sum, { length }) => sum + length, message.url?.length ?? 0);
    this.#headWeight = bytes > SMALL_BYTES ? bytes : 0;
  }

  /** Node keeps a request until its body ends. For large headers or an abandoned body, that holds too much memory. */
  get mustHangUp(): boolean {
    return this.#isArriving && (this.#headWeight > 0 || this.#wasGivenUp);
  }

  /** With no pause, during which the headers would stay in memory. */
  admit(): void {
    if (!this.#weigh(0)) throw atLimit(this.limits.limitReached);
  }

  read(limit: number): Promise<Uint8Array> {
    const { message, limits } = this;
    if (Number(message.headers["content-length"]) > limit) return Promise.reject(bodyTooLarge(limit));
    if (message.destroyed) return Promise.reject(cutOffError());
    return new Promise((resolve) => {
      const chunks: Buffer[] = [];
      let bytes = 0;
      let pace: Pace | undefined;

      const finish = (outcome: Uint8Array | Promise<never>): void => {
        // What follows is read and dropped, so that the client gets to see the error.
        message.off("data", onData).off("end", onEnd).resume();
        this.#giveUp = undefined;
        forget();
        pace?.stop();
        chunks.length = 0;
        if (outcome instanceof Promise) this.#weigh(0);
        resolve(outcome);
      };
      const giveUp = (): void => {
        this.#wasGivenUp = true;
        finish(Promise.reject(tooSlow()));
      };
      const watchPace = (): void => {
        if (this.#weight > 0) pace ??= new Pace(limits.memory, giveUp);
      };
      const onData = (chunk: Buffer): void => {
        if ((bytes += chunk.length) > limit) return finish(Promise.reject(bodyTooLarge(limit)));
        if (!this.#weigh(bytes)) return finish(refuseAtLimit(limits.limitReached));
        chunks.push(chunk);
        watchPace();
        pace?.note(chunk.length);
      };
      const onEnd = (): void => finish(chunks.length === 1 && chunks[0] ? chunks[0] : Buffer.concat(chunks));

      const forget = limits.unfinished(giveUp);
      this.#giveUp = giveUp;
      watchPace();
      message.on("data", onData).on("end", onEnd);
      message.on("error", () => this.#giveUp && finish(Promise.reject(cutOffError())));
    });
  }

  /** For an upload, which goes to its storage as it arrives. */
  async *stream(): AsyncIterable<Uint8Array> {
    try {
      yield* this.message.iterator({ destroyOnReturn: false });
    } catch {
      throw cutOffError();
    } finally {
      // What is left unread after an error is dropped, so that the client gets to see the error.
      this.message.resume();
    }
  }

  /** Call it once the request has its response. */
  release(): void {
    const { message, limits } = this;
    this.#giveUp?.();
    limits.add(-this.#weight);
    this.#weight = 0;
    if (!this.#isArriving || this.mustHangUp) return;
    const { socket } = message;
    const forget = limits.unfinished(() => socket.destroy());
    socket.once("close", forget);
    message.once("end", () => (forget(), socket.off("close", forget)));
  }

  get #isArriving(): boolean {
    const { complete, socket, headers } = this.message;
    return !complete && !socket.destroyed && (headers["content-length"] ?? headers["transfer-encoding"]) !== undefined;
  }

  #weigh(bodyBytes: number): boolean {
    // A file to import may be larger than all that is allowed at once, and has limits of its own.
    const weight = Math.min(this.#headWeight + (bodyBytes > SMALL_BYTES ? bodyBytes : 0), LIMITS.bodyBytes);
    if (!this.limits.add(weight - this.#weight)) return false;
    this.#weight = weight;
    return true;
  }
}
