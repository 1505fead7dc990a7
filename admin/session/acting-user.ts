// Holds the panel's requests to the account that it shows, whatever another tab does to the browser's cookie.
import type { SignedInUser } from "../../engine/model/rules.js";
import { ROLES_HEADER, USER_HEADER, userText } from "../../engine/model/user-headers.js";

type UserId = SignedInUser["id"];

/** What requests tell the session, and ask of it. */
export interface SessionWatch {
  /** The server has named the user's roles, as `rolesText` writes them. */
  readonly noteRoles: (id: UserId, roles: string) => void;
  /** Asks the server whether the session has ended, and puts the sign-in form up if so. */
  readonly hasEnded: () => Promise<boolean>;
  /** Settles when the sign-in form has gone: true if that user is back. */
  readonly isBack: (id: UserId, signal?: AbortSignal | null) => Promise<boolean>;
}

export interface AsUserOptions {
  /** @internal The account that it is for; by default the one shown now. Null is for whoever holds the cookie. */
  readonly as?: UserId | null;
  /** @internal False gives the 401 of an ended session to the caller. By default the request goes out again when the user is back. */
  readonly waits?: boolean;
}

let acting: { readonly id: UserId; readonly watch: SessionWatch } | undefined;

/** Stays in force after a sign-out, so that a late request is not sent as the next user. */
export function actAs(id: UserId, watch: SessionWatch): void {
  acting = { id, watch };
}

/** For work of several requests, which must all be one user's. */
export const actingUserId = (): UserId | undefined => acting?.id;

/** For what the live socket says of them. */
export function noteRoles(id: UserId, roles: string): void {
  acting?.watch.noteRoles(id, roles);
}

/** `fetch` for the panel's own API. The server refuses it, before doing anything, for any other account. */
export async function fetchAsUser(
  url: string | URL,
  init: RequestInit,
  options: AsUserOptions = {},
): Promise<Response> {
  const { as: id = acting?.id, waits = true } = options;
  if (id === null || id === undefined) return fetch(url, init);
  const watch = acting?.watch;
  const headers = new Headers(init.headers);
  headers.set(USER_HEADER, userText(id));
  for (let isFirst = true; ; isFirst = false) {
    const response = await fetch(url, { ...init, headers });
    const roles = response.headers.get(ROLES_HEADER);
    if (roles !== null) noteRoles(id, roles);
    if (response.status !== 401 || !watch) return response;
    const hasEnded = await watch.hasEnded();
    // A 401 with no roles may be for a request that was sent just before the user signed in again.
    const mayPassNow = hasEnded || (isFirst && roles === null);
    if (!waits || !mayPassNow || !(await watch.isBack(id, init.signal))) return response;
  }
}
