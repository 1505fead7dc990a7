// `rows.forEach(async …)` returns before its writes. Recorded then, a data migration would lose its old columns too soon.
import { setImmediate as nextTurn } from "node:timers/promises";
import { types } from "node:util";
import { Records } from "../records/client.js";

type Work = Parameters<Records["transaction"]>[0];

/** The calls on a client that have begun and not ended. */
export class OpenCalls {
  private readonly calls = new Set<Promise<unknown>>();

  /** The same client. Those that it hands out are watched too. */
  watch(records: Records): Records {
    const transaction = (work: Work): unknown => records.transaction((inner) => work(this.watch(inner)));
    return new Proxy(records, {
      get: (_, name) => {
        const member: unknown = name === "transaction" ? transaction : Reflect.get(records, name);
        if (typeof member !== "function" || name === "constructor") return member;
        return (...given: unknown[]) => this.follow(Reflect.apply(member, records, given));
      },
    });
  }

  /** Waits for them and for those that they lead to, and throws the first failure. True if there were any. */
  async settle(): Promise<boolean> {
    const results: PromiseSettledResult<unknown>[] = [];
    while (this.calls.size > 0) {
      for (const result of await Promise.allSettled(this.calls)) results.push(result);
      // Code that was waiting for one of them makes its next call.
      await nextTurn();
    }
    const failure = results.find((result) => result.status === "rejected");
    if (failure) throw failure.reason;
    return results.length > 0;
  }

  private follow(result: unknown): unknown {
    if (result instanceof Records) return this.watch(result);
    if (!types.isPromise(result)) return result;
    this.calls.add(result);
    // A promise of its own, whose failure is still reported if nobody handles it.
    return result.finally(() => this.calls.delete(result));
  }
}
