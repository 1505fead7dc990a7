import { UpgradingToWebSocket } from "./upgrades.js";

const SMALL_CHUNK_BYTES = 1024;
const JOINED_BYTES = 16 * 1024;
/** Most bodies end within these, and are never copied. */
const CHUNKS_AS_THEY_COME = 8;

/** Joins a body's small chunks as they are parsed. Each is an object, which outweighs a one-byte chunk a hundredfold. */
export class CoalescingMessage extends UpgradingToWebSocket {
  #chunks = 0;
  #joined?: Buffer;
  #length = 0;

  override push(chunk: Buffer | null): boolean {
    if (chunk === null || chunk.length >= SMALL_CHUNK_BYTES || ++this.#chunks <= CHUNKS_AS_THEY_COME) {
      this.#flush();
      return super.push(chunk);
    }
    this.#joined ??= Buffer.allocUnsafeSlow(JOINED_BYTES + SMALL_CHUNK_BYTES);
    this.#length += chunk.copy(this.#joined, this.#length);
    return this.#length < JOINED_BYTES || this.#flush();
  }

  #flush(): boolean {
    if (!this.#joined || this.#length === 0) return true;
    const joined = Buffer.from(this.#joined.subarray(0, this.#length));
    this.#length = 0;
    return super.push(joined);
  }
}
