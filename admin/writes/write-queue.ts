import { isObject } from "../../engine/model/is-object.js";
import { RequestError } from "../api/request.js";
import { paths } from "../model/paths.js";
import { randomId } from "../storage/browser-storage.js";
import { hasOtherTabs, isOpenElsewhere, THIS_TAB } from "../storage/tabs.js";
import { deliver, type Delivery } from "./deliver.js";
import { earlierWrites, type Intent, isSameRequest, outcomeAfter } from "./earlier-writes.js";
import { isTooOld, isUnsettled, type Outcome, type PendingWrite } from "./pending-write.js";
import type { StoredWrites } from "./stored-writes.js";

export type NewWrite = Pick<PendingWrite, "form" | "label" | "page" | "request" | "draft" | "resource" | "action">;

interface Surroundings {
  readonly userId: Delivery["userId"];
  /** The tenant in force, where one is. */
  readonly tenant?: string;
  /** Called for each write that turns out to be saved. */
  readonly onSaved: (key: string) => void;
}

const NOT_SENT = new RequestError("UNREACHABLE", "It was not sent. Try again.");

export const errorOf = ({ error }: PendingWrite): RequestError =>
  error ? new RequestError(error.code, error.message, error.errors) : NOT_SENT;

/** This tab looks after it: it was made here, or in a tab that is gone. */
export const isOwn = ({ tab }: PendingWrite): boolean => !isOpenElsewhere(tab);

function linkTo({ resource }: PendingWrite, response: unknown): string | undefined {
  const id = isObject(response) ? response.id : undefined;
  return resource && (typeof id === "string" || typeof id === "number") ? paths.show(resource, id) : undefined;
}

/** One user's pending writes. It outlives any page, and takes up those that a closed tab has left. */
export class WriteQueue {
  readonly #listeners = new Set<() => void>();
  readonly #outcomes = new Map<string, Promise<Outcome>>();
  #writes: readonly PendingWrite[] = [];
  #isSignedIn = false;
  #hurried = 0;
  /** The keys whose outcome a page will itself report, each with how to end its wait, unless that has been done. */
  readonly attended = new Map<string, (() => void) | undefined>();
  /** The keys whose delay a page shows in its own place. */
  readonly shownInline = new Set<string>();

  constructor(
    private readonly stored: StoredWrites,
    private readonly surroundings: Surroundings,
  ) {}

  readonly subscribe = (listener: () => void): (() => void) => {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  };

  /** Oldest first. Of those that another open tab looks after, only the ones that the user might make again here. */
  readonly list = (): readonly PendingWrite[] => this.#writes;

  /** Reads the stored writes again, and sees that each is on its way. */
  readonly sync = (): void => {
    this.#writes = this.#unreported()
      .filter((write) => isOwn(write) || (write.delay && write.state !== "notSaved"))
      // No form here may take up the draft of one in another tenant.
      .map((write) => (this.isElsewhere(write) ? { ...write, form: "" } : write));
    for (const write of this.#writes) if (isOwn(write) && isUnsettled(write)) void this.outcomeOf(write.key);
    for (const listener of this.#listeners) listener();
  };

  /** It was made in another tenant than the one in force. */
  isElsewhere({ tenant }: PendingWrite): boolean {
    return tenant !== this.surroundings.tenant;
  }

  /** While the user is not signed in, nothing is sent and no timer runs. */
  setSignedIn(isSignedIn: boolean): void {
    this.#isSignedIn = isSignedIn;
    for (const write of this.stored.all())
      if (write.state === "saved" && isTooOld(write)) this.stored.remove(write.key);
    this.sync();
  }

  /** Stores the write, and gives its key. */
  add(write: NewWrite, { secret, ...intent }: Intent & { readonly secret: boolean }): string {
    const others = this.#unreported().filter((other) => other.form === write.form && !this.isElsewhere(other));
    for (const { key, state, draft } of others)
      if (state === "notSaved" && draft === undefined) this.stored.remove(key);
    // Where the server cannot settle a key, sending it again is the one safe way to find out.
    const twin = others.find((other) => other.state === "unknown" && !isTooOld(other) && isSameRequest(other, write));
    const start: Pick<PendingWrite, "key" | "madeAt" | "state" | "after"> = twin
      ? { key: twin.key, madeAt: twin.madeAt, state: "sending", after: [] }
      : { key: randomId(), madeAt: Date.now(), state: "queued", after: earlierWrites(write, others, intent) };
    this.#outcomes.delete(start.key);
    this.stored.put({ ...write, ...start, tab: THIS_TAB, tenant: this.surroundings.tenant }, { secret });
    this.hurry();
    return start.key;
  }

  /** Ends the pauses between attempts. */
  readonly hurry = (): void => {
    this.#hurried++;
    this.sync();
  };

  outcomeOf(key: string): Promise<Outcome> {
    // Starts in a microtask, so that its promise is in the map before it changes anything.
    const outcome = this.#outcomes.get(key) ?? Promise.resolve().then(() => this.#run(key));
    this.#outcomes.set(key, outcome);
    return outcome;
  }

  /** Sends the write no more. It may have been saved all the same, unless this says that it was never sent. */
  stop(key: string): RequestError | undefined {
    if (this.stored.get(key)?.state === "queued") {
      this.#finish(key, { state: "notSaved", error: NOT_SENT });
      return NOT_SENT;
    }
    this.#updateUnsettled(key, { state: "settling" });
    return undefined;
  }

  update(key: string, part: Partial<PendingWrite>): void {
    const write = this.stored.get(key);
    if (write) this.stored.put({ ...write, ...part });
    this.sync();
  }

  /** Forgets a write whose outcome the user has learnt. */
  dismiss(key: string): void {
    this.stored.remove(key);
    this.#outcomes.delete(key);
    this.sync();
  }

  /** For a write whose page has reported its outcome. */
  markReported(key: string): void {
    const write = this.stored.get(key);
    // An unknown outcome is kept, so that a repeat of the write gets the same key.
    if (write?.state === "unknown") this.update(key, { toldAt: Date.now(), draft: undefined });
    // The user may be in another tab by now, about to make it again.
    else if (write?.state === "saved" && write.delay && hasOtherTabs()) this.update(key, { reportedIn: THIS_TAB });
    else this.dismiss(key);
  }

  #unreported(): PendingWrite[] {
    return this.stored.all().filter(({ reportedIn }) => reportedIn !== THIS_TAB);
  }

  #updateUnsettled(key: string, part: Partial<PendingWrite>): void {
    const write = this.stored.get(key);
    if (write && isUnsettled(write)) this.update(key, part);
  }

  #finish(key: string, outcome: Outcome): void {
    const write = this.stored.get(key);
    if (!write || !isUnsettled(write)) return;
    if (outcome.state === "saved") {
      this.surroundings.onSaved(key);
      return this.update(key, { state: "saved", draft: undefined, link: linkTo(write, outcome.response) });
    }
    const { code, message, errors } = outcome.error;
    this.update(key, { state: outcome.state, error: { code, message, errors } });
  }

  async #run(key: string): Promise<Outcome> {
    const write = this.stored.get(key);
    if (write?.state === "notSaved" || write?.state === "unknown") return { state: write.state, error: errorOf(write) };
    if (write?.state === "saved" && write.savedAs) return this.outcomeOf(write.savedAs);
    const decided = write?.state === "queued" ? await this.#awaitEarlier(write) : undefined;
    const isFirstSend = this.stored.get(key)?.state === "queued";
    if (!decided && isFirstSend) this.update(key, { state: "sending", delay: undefined, madeAt: Date.now() });
    const outcome = decided ?? (await deliver(this.#deliveryOf(key), !isFirstSend));
    this.#finish(key, outcome);
    return outcome;
  }

  /** The write's outcome, where an earlier one decides it. */
  async #awaitEarlier(write: PendingWrite): Promise<Outcome | undefined> {
    if (isTooOld(write)) return { state: "notSaved", error: NOT_SENT };
    const outcomes = write.after.map((earlier) => [earlier, this.outcomeOf(earlier.key)] as const);
    for (const [earlier, outcome] of outcomes) {
      const decided = outcomeAfter(earlier, await outcome);
      if (this.stored.get(write.key)?.state !== "queued") break;
      if (earlier.ifSaved === "same") {
        if (decided) this.update(write.key, { savedAs: this.stored.get(earlier.key)?.savedAs ?? earlier.key });
        // This write replaces the earlier one, and has the same draft.
        this.dismiss(earlier.key);
      } else if (decided) this.update(earlier.key, { toldAt: this.stored.get(earlier.key)?.toldAt ?? Date.now() });
      if (decided) return decided;
    }
    return undefined;
  }

  #deliveryOf(key: string): Delivery {
    const watch: Delivery["watch"] = (listener, until) => until.addEventListener("abort", this.subscribe(listener));
    return {
      key,
      watch,
      current: () => this.stored.get(key),
      update: (part) => this.#updateUnsettled(key, part),
      hurried: () => this.#hurried,
      userId: this.surroundings.userId,
      signedIn: () =>
        new Promise((resolve) => {
          const check = (): void => {
            if (!this.#isSignedIn) return;
            unsubscribe();
            resolve();
          };
          const unsubscribe = this.subscribe(check);
          check();
        }),
    };
  }
}
