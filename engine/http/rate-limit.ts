import QuickLRU from "quick-lru";
import type { SecuritySettings } from "../config/read-security.js";
import { apiError, msg } from "../model/message.js";
import type { Call } from "./call.js";
import { clientAddress, networkOf } from "./client-address.js";

const MINUTE_MS = 60_000;
const REMEMBERED = 10_000;

/**
 * Counts requests in this instance's memory, so that refusing one costs no statement. A request counts for its account
 * once the instance knows whose token it has, and until then for its address.
 */
export class RateLimit {
  // Each holds the time at which the allowance is full again. Two caches, so that new addresses evict no account.
  readonly #addresses = new QuickLRU<string, number>({ maxSize: REMEMBERED });
  readonly #accounts = new QuickLRU<string, number>({ maxSize: REMEMBERED });
  readonly #accountOfToken = new QuickLRU<string, string>({ maxSize: REMEMBERED });

  constructor(private readonly settings: SecuritySettings) {}

  /** A minute's requests may come at once, and the allowance then comes back evenly. */
  count({ request, identity }: Call): void {
    const { requestsPerMinute, trustedProxies } = this.settings;
    const account = this.#accountOfToken.get(identity.tokenHash ?? "");
    const allowances = account === undefined ? this.#addresses : this.#accounts;
    const key = account ?? networkOf(clientAddress(request, trustedProxies));
    const now = performance.now();
    const owedMs = Math.max((allowances.get(key) ?? 0) - now, 0) + MINUTE_MS / requestsPerMinute;
    // Under a millisecond is the rounding of the sum.
    const waitMs = Math.floor(owedMs - MINUTE_MS);
    if (waitMs <= 0) return void allowances.set(key, now + owedMs);
    const retryAfter = Math.ceil(waitMs / 1000);
    const message =
      account === undefined
        ? msg`rate.address: This address has reached the limit of ${{ limit: requestsPerMinute }} requests a minute. Try again in ${{ seconds: retryAfter }} s.`
        : msg`rate.account: This account has reached the limit of ${{ limit: requestsPerMinute }} requests a minute. Try again in ${{ seconds: retryAfter }} s.`;
    throw apiError("RATE_LIMITED", message, { retryAfter });
  }

  /** After a request. A token that has stopped working no longer uses up its account's allowance. */
  learnFrom({ identity, userId }: Call): void {
    const tokenHash = identity.isIdentified ? identity.tokenHash : undefined;
    if (tokenHash === undefined) return;
    if (userId === undefined) this.#accountOfToken.delete(tokenHash);
    else this.#accountOfToken.set(tokenHash, String(userId));
  }
}
