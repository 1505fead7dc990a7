import type { IncomingMessage } from "node:http";
import { bodyTooLarge } from "../http/problem.js";
import { ApiError } from "../model/errors.js";
import { LIMITS } from "../model/limits.js";
import type { MemoryBudget } from "../records/limits/memory-budget.js";
import { refuseAtLimit } from "./load-shedder.js";
import { Pace } from "./pace.js";

// Small bodies are bounded by their number, and go on being served beside large ones.
const SMALL_BYTES = 16 * 1024;

const cutOffError = (): ApiError => new ApiError("BAD_REQUEST", "The connection closed before the body had arrived.");
const tooSlow = (): ApiError =>
  new ApiError("UNAVAILABLE", "The body came too slowly for a busy server, and nothing was changed. Send it again.", {
    retryAfter: 1,
  });

const headBytes = ({ url = "", rawHeaders }: IncomingMessage): number =>
  rawHeaders.reduce((sum, { length }) => sum + length, url.length);

/** One request's body. */
export interface Body {
  read(limit: number): Promise<Uint8Array>;
  /** Call it once the request has its response. */
  release(): void;
}

/** Receives the bodies of a Node server. They count towards its limits from their first byte. */
export class Bodies {
  #bytes = 0;
  /** How to give up each body that is still arriving, the oldest first. */
  readonly #unfinished = new Set<() => void>();

  constructor(private readonly memory: MemoryBudget) {}

  of(message: IncomingMessage): Body {
    let weight = 0;
    let giveUp: (() => void) | undefined;
    const weigh = (next: number): boolean => {
      if (!this.#add(next - weight)) return false;
      weight = next;
      return true;
    };

    const read = (limit: number): Promise<Uint8Array> =>
      new Promise((resolve, reject) => {
        if (Number(message.headers["content-length"]) > limit) return reject(bodyTooLarge(limit));
        if (message.destroyed) return reject(cutOffError());
        const chunks: Buffer[] = [];
        const head = message.complete ? 0 : headBytes(message);
        let bytes = 0;
        let pace: Pace | undefined;

        // What follows is read and dropped, so that the client gets to see the refusal.
        const finish = (): void => {
          message.off("data", onData).off("end", onEnd).resume();
          this.#unfinished.delete(drop);
          giveUp = undefined;
          pace?.stop();
          chunks.length = 0;
        };
        const fail = (reason: ApiError | Promise<never>): void => {
          finish();
          weigh(0);
          if (reason instanceof ApiError) reject(reason);
          else reason.catch(reject);
        };
        const drop = (): void => fail(tooSlow());
        const count = (): void => {
          if (bytes <= SMALL_BYTES && head <= SMALL_BYTES) return;
          // A file to import may be larger than all that is allowed at once, and has limits of its own.
          if (weigh(Math.min(bytes + (head > SMALL_BYTES ? head : 0), LIMITS.bodyBytes)))
            pace ??= new Pace(this.memory, drop);
          else fail(refuseAtLimit(this.#limitReached()));
        };
        const onData = (chunk: Buffer): void => {
          if ((bytes += chunk.length) > limit) return fail(bodyTooLarge(limit));
          chunks.push(chunk);
          pace?.note(chunk.length);
          count();
        };
        const onEnd = (): void => {
          resolve(chunks.length === 1 && chunks[0] ? chunks[0] : Buffer.concat(chunks));
          finish();
        };

        giveUp = drop;
        this.#unfinished.add(drop);
        if (this.#unfinished.size > LIMITS.unfinishedBodies) this.#unfinished.values().next().value?.();
        message.on("data", onData).on("end", onEnd);
        message.on("error", () => giveUp && fail(cutOffError()));
        count();
      });

    return {
      read,
      release() {
        giveUp?.();
        weigh(0);
      },
    };
  }

  #limitReached(): string {
    const isOwn = this.#bytes > LIMITS.bodyBytesAtOnce - LIMITS.bodyBytes;
    return isOwn ? `${LIMITS.bodyBytesAtOnce} bytes of bodies` : `${this.memory.bytes} bytes in memory`;
  }

  #add(bytes: number): boolean {
    if (bytes < 0) this.memory.giveBack(-bytes);
    else if (bytes > 0 && (this.#bytes + bytes > LIMITS.bodyBytesAtOnce || !this.memory.take(bytes))) {
      this.memory.noteShortage();
      return false;
    }
    this.#bytes += bytes;
    return true;
  }
}

/** For an upload, which goes to its storage as it arrives. */
export async function* streamBody(message: IncomingMessage): AsyncIterable<Uint8Array> {
  try {
    yield* message.iterator({ destroyOnReturn: false });
  } catch {
    throw cutOffError();
  } finally {
    // What a refusal leaves unread is dropped, so that the client gets to see it.
    message.resume();
  }
}
