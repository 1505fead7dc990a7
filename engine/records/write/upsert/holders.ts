// Who holds the values of one key: in the database, and then as a request's earlier writes leave it.
import { parseValue, unlessInvalid, type Value } from "../../../model/field-type.js";
import { isObject } from "../../../model/is-object.js";
import type { Field, ResourceModel } from "../../../model/model.js";
import type { Context } from "../../context.js";
import type { UniqueKey } from "../../plan/unique-keys.js";
import { NewRecord, type WriteRequest } from "../../requests.js";
import { inTransaction } from "../../transaction.js";
import type { ErrorPath } from "../error-path.js";
import { lockValues } from "../steps/caseless-keys.js";
import { findHolders, lockHolders, type Sought } from "./find-holders.js";
import { type KeyValues, readKeyValues } from "./key.js";
import { Spellings } from "./spellings.js";

export type Holder = Value | NewRecord;

export interface Wanted {
  readonly values: KeyValues;
  readonly place: ErrorPath;
}

const isStored = (values: KeyValues): values is readonly Value[] => !values.some((one) => one instanceof NewRecord);
const isFree = ({ holder }: Sought): boolean => holder === undefined;

export class Holders {
  readonly #stored = new Map<string, Sought>();
  /** Undefined where an earlier write has given the values up. */
  readonly #written = new Map<string, Holder | undefined>();
  readonly #valuesOf = new Map<Holder, KeyValues>();
  readonly #spellings: Spellings;

  constructor(
    private readonly context: Context,
    readonly resource: ResourceModel,
    readonly key: UniqueKey,
  ) {
    this.#spellings = new Spellings(context, { resource, key });
  }

  /** Looks up and locks those that are not known yet. */
  async load(wanted: readonly Wanted[]): Promise<void> {
    await this.#spellings.learn(wanted.map(({ values }) => values));
    const all: Sought[] = [];
    for (const { values, place } of wanted) {
      const text = this.#spellings.textOf(values);
      if (!isStored(values) || this.#stored.has(text)) continue;
      const sought = { values, place };
      this.#stored.set(text, sought);
      all.push(sought);
    }
    if (all.length > 0) await inTransaction(this.context, (context) => this.#lock(context, all));
    for (const { holder, values } of all)
      if (holder !== undefined && !this.#valuesOf.has(holder)) this.#valuesOf.set(holder, values);
  }

  holderOf(values: KeyValues): Holder | undefined {
    const text = this.#spellings.textOf(values);
    if (this.#written.has(text)) return this.#written.get(text);
    return this.#stored.get(text)?.holder;
  }

  /** Takes note of a write to the resource that comes before the later upserts. */
  async follow({ action, id, data, creates }: WriteRequest): Promise<void> {
    const record = action === "create" ? creates : id instanceof NewRecord ? id : this.resource.key.parse(id);
    if (record === undefined) return;
    const before = this.#valuesOf.get(record);
    const after = action === "delete" ? undefined : this.#valuesAfter(data, before, action === "create");
    if (before) this.#written.set(this.#spellings.textOf(before), undefined);
    if (!after) return void this.#valuesOf.delete(record);
    await this.#spellings.learn([after]);
    this.#written.set(this.#spellings.textOf(after), record);
    this.#valuesOf.set(record, after);
  }

  /** After a rollback: whether another writer has taken values that were free. */
  async wasOvertaken(): Promise<boolean> {
    const free = [...this.#stored.values()].filter(isFree);
    await findHolders({ ...this.context, db: this.context.engine.db, transaction: undefined }, this, free);
    return !free.every(isFree);
  }

  async #lock(context: Context, all: readonly Sought[]): Promise<void> {
    const { db } = context;
    const { existing } = this.resource;
    await findHolders(context, this, all);
    const free = all.filter(isFree);
    // The index settles a race for one value. An existing table may lack it, and batches would deadlock in it.
    if (free.length > (existing ? 0 : 1)) {
      const texts = free.map(({ values }) => this.#spellings.looseTextOf(values));
      await lockValues(db, this.key[0] as Field, texts);
      await findHolders(context, this, free, existing ? db.dialect.lockForLatest : undefined);
    }
    await lockHolders(context, this, all);
  }

  /** Undefined unless all of them are known. What is wrong with one is left to the write. */
  #valuesAfter(data: unknown, before: KeyValues | undefined, isNew: boolean): KeyValues | undefined {
    if (isNew || !isObject(data)) {
      try {
        return readKeyValues(this.context.caller, this.key, data);
      } catch {
        return undefined;
      }
    }
    const values = this.key.map((field, place) => {
      const input = this.resource.key.has(field) ? undefined : data[field.name];
      if (input === undefined) return before?.[place];
      return input instanceof NewRecord ? input : unlessInvalid(() => parseValue(field.type, input));
    });
    return values.includes(undefined) ? undefined : (values as KeyValues);
  }
}
