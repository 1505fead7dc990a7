// Sends the entries through the write pipeline, a chunk at a time, inside the import's transaction.
import { setImmediate as nextTurn } from "node:timers/promises";
import type { Value } from "../../model/field-type.js";
import { keyNameOf } from "../../model/lookups.js";
import type { Context, RecordData } from "../../records/context.js";
import type { WriteRequest } from "../../records/requests.js";
import { writeAll } from "../../records/write/run.js";
import { type Draft, Entry } from "./draft.js";
import { noteRefusal, replacingEntries, requestFor } from "./requests.js";

const CHUNK_ROWS = 500;
// Each password takes a while to hash, and progress should show.
const CHUNK_ROWS_WITH_SECRETS = 20;

export type OnProgress = (done: number, total: number) => void;

const entriesIn = (value: unknown): Entry[] => [value].flat().filter((one) => one instanceof Entry);

export class Writer {
  readonly #ids = new Map<Entry, Value>();
  readonly #selfLinks: readonly string[];
  readonly #chunkRows: number;
  #waiting = new Map<Entry, WriteRequest>();

  constructor(
    private readonly context: Context,
    private readonly draft: Draft,
  ) {
    const { resource, columns } = draft;
    this.#selfLinks = resource.relations.flatMap((one) =>
      one.target !== resource || one.kind === "hasMany" ? [] : [keyNameOf(one)],
    );
    const hasSecrets = columns.some(({ target }) => target?.kind === "field" && target.field.type.secret);
    this.#chunkRows = hasSecrets ? CHUNK_ROWS_WITH_SECRETS : CHUNK_ROWS;
  }

  /** Updates free unique values for the creates; supplied ids go in before any is handed out. */
  async write(onProgress?: OnProgress): Promise<void> {
    const { entries } = this.draft;
    const stageOf = ({ id, givenId }: Entry): number => (id !== undefined ? 0 : givenId !== undefined ? 1 : 2);
    const later = new Map<Entry, RecordData>();
    let done = 0;
    for (const stage of [0, 1, 2]) {
      for (const entry of entries.filter((one) => stageOf(one) === stage)) {
        const data = this.#selfLinks.length === 0 ? entry.data : await this.#linkedSoFar(entry, later);
        this.#waiting.set(entry, requestFor(this.draft, entry, data, this.#waiting.size));
        done++;
        if (!this.#isFull) continue;
        await this.#flush();
        onProgress?.(done, entries.length);
      }
      await this.#flush();
    }
    for (const [entry, links] of later) {
      const [id, data, path] = [this.#idOf(entry), this.#withIds(links), String(this.#waiting.size)];
      this.#waiting.set(entry, { resource: this.draft.resource, action: "update", id, data, path });
      if (this.#isFull) await this.#flush();
    }
    await this.#flush();
    onProgress?.(done, entries.length);
  }

  get #isFull(): boolean {
    return this.#waiting.size >= this.#chunkRows;
  }

  #idOf(entry: Entry): Value | undefined {
    return entry.id ?? this.#ids.get(entry);
  }

  #withIds(data: RecordData): RecordData {
    return replacingEntries(data, (other) => this.#idOf(other));
  }

  /** A link to a row that is not written yet is put off until all are. */
  async #linkedSoFar(entry: Entry, later: Map<Entry, RecordData>): Promise<RecordData> {
    const data = { ...entry.data };
    for (const name of this.#selfLinks) {
      const others = entriesIn(data[name]);
      if (others.some((other) => this.#idOf(other) === undefined && this.#waiting.has(other))) await this.#flush();
      if (others.every((other) => this.#idOf(other) !== undefined)) continue;
      later.set(entry, { ...later.get(entry), [name]: data[name] });
      data[name] = undefined;
    }
    return this.#withIds(data);
  }

  async #flush(): Promise<void> {
    const [together, requests] = [[...this.#waiting.keys()], [...this.#waiting.values()]];
    if (together.length === 0) return;
    this.#waiting = new Map();
    try {
      const ids = await writeAll(this.context, requests);
      if (this.#selfLinks.length > 0)
        together.forEach((entry, position) => this.#ids.set(entry, ids[position] as Value));
    } catch (error) {
      throw noteRefusal(this.draft, together, error) ? this.draft.problems.refusal() : error;
    }
    // The embedded database never yields to the event loop by itself.
    await nextTurn();
  }
}
