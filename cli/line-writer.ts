import type { Writable } from "node:stream";
import { LIMITS } from "../engine/model/limits.js";

const BATCH_CHARACTERS = 32 * 1024;

type Output = Writable & {
  readonly isTTY?: boolean;
  readonly _handle?: { setBlocking?(isBlocking: boolean): void };
};

/** Writes a server's log. A reader that is slow, reads nothing or is gone costs lines, and never holds the server up. */
export class LineWriter {
  #batch = "";
  #lines = 0;
  #dropped = 0;
  #timer?: NodeJS.Timeout;

  constructor(
    private readonly output: Output,
    /** How long lines are gathered for one system call. */
    private readonly delayMs: number,
    /** The line that tells of a gap. */
    private readonly describeGap: (lines: number) => string,
  ) {
    // A closed pipe, or a full disk.
    output.on("error", () => {});
  }

  /** True while something that was written waits for its reader, which keeps a process from ending. */
  get isStuck(): boolean {
    return this.output.writableLength > 0;
  }

  readonly write = (line: string): void => {
    this.#batch += line;
    this.#lines++;
    if (this.delayMs === 0 || this.#batch.length >= BATCH_CHARACTERS) this.flush();
    else this.#timer ??= setTimeout(this.flush, this.delayMs).unref();
  };

  readonly flush = (): void => {
    const { output } = this;
    clearTimeout(this.#timer);
    this.#timer = undefined;
    if (this.#lines === 0) return;
    if (output.writableLength >= LIMITS.unreadLogBytes) this.#dropped += this.#lines;
    else {
      // A pipe blocks on Windows, and elsewhere once a child process has inherited it, as esbuild's does.
      // oxlint-disable-next-line no-underscore-dangle -- Node has no public way to say so.
      if (!output.isTTY) output._handle?.setBlocking?.(false);
      // As bytes, what has to wait does so outside the heap.
      output.write(Buffer.from(this.#dropped > 0 ? this.describeGap(this.#dropped) + this.#batch : this.#batch));
      this.#dropped = 0;
    }
    this.#batch = "";
    this.#lines = 0;
  };
}
