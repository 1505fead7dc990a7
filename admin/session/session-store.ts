import type { Meta, SignInMeta } from "../../engine/model/meta.js";
import type { SignedInUser } from "../../engine/model/rules.js";
import { rolesText, tenantText } from "../../engine/model/user-headers.js";
import { hasCode, messageOf, request } from "../api/request.js";
import { noteRouteWords } from "../api/route-words.js";
import { noteArchives } from "../archive/archived.js";
import { providersOf, signOutOfSso } from "../sso/providers.js";
import { isAboutPerson, ssoErrorText } from "../sso/sso-errors.js";
import { readMetaInTenant } from "../tenants/read-meta.js";
import type { SessionWatch } from "./acting-user.js";
import { arrival } from "./arrival.js";
import type { Session } from "./session.js";
import type { SignInNote } from "./sign-in-note.js";

/** What the browser's cookie is for, where that is not the user shown. */
interface Elsewhere {
  /** Another account, to which a sign-in elsewhere in this browser has set it. */
  readonly other?: Meta;
  /** A sign-in that waits for its second factor. */
  readonly pending?: SignInMeta["pending"];
  /** This tab sets the factor up. Its last screen has the recovery codes, which a refresh must not take away. */
  readonly isSettingUp?: boolean;
}

export type SessionState =
  | { readonly kind: "loading" }
  | { readonly kind: "failed"; readonly message: string }
  | ({ readonly kind: "signedOut"; readonly meta: Meta; readonly note?: SignInNote } & Elsewhere)
  | ({ readonly kind: "signedIn" | "ended"; readonly meta: Meta; readonly user: SignedInUser } & Elsewhere);

export interface SessionStore extends SessionWatch, Pick<Session, "signIn" | "signOut" | "refresh"> {
  readonly state: () => SessionState;
  readonly subscribe: (listener: () => void) => () => void;
  /** A refresh, unless one is under way. */
  readonly check: () => Promise<void>;
  /** Goes on as the other account. */
  readonly switchTo: (other: Meta) => void;
  /** Goes on as whoever the cookie is for now, after a step of signing in. */
  readonly resume: () => Promise<Meta>;
  readonly beginSetup: () => void;
  /** Puts the sign-in form up, and ends no session: one that the browser has is offered beside it. */
  readonly showSignIn: (note?: SignInNote) => Promise<void>;
}

const startingWith = (meta: Meta): SessionState =>
  meta.user ? { kind: "signedIn", meta, user: meta.user } : { kind: "signedOut", meta, pending: meta.signIn?.pending };

/** A provider that has turned the user away sends them back to a new load of the page. */
function arrivingWith(meta: Meta): SessionState {
  const { ssoError, provider } = arrival();
  if (meta.user || ssoError === undefined || providersOf(meta).length === 0) return startingWith(meta);
  const refusedAt = isAboutPerson(ssoError) ? provider : undefined;
  return { kind: "signedOut", meta, note: { severity: "error", text: ssoErrorText(ssoError), refusedAt } };
}

/** Only the user's own choice changes the account. */
function withMeta(state: SessionState, meta: Meta): SessionState {
  if (!("meta" in state)) return arrivingWith(meta);
  if (state.isSettingUp && meta.user && meta.user.username === state.pending?.username) return state;
  const [other, pending] = [meta.user ? meta : undefined, meta.signIn?.pending];
  if (state.kind === "signedOut") return { ...state, other, pending };
  if (meta.user?.id !== state.user.id) return { ...state, kind: "ended", other, pending };
  const unchanged = state.kind === "signedIn" && JSON.stringify(state.meta) === JSON.stringify(meta);
  return unchanged ? state : startingWith(meta);
}

/** Who is signed in, and what they may do. It lives outside React, so that a request can wait on it. */
export function createSessionStore(): SessionStore {
  let state: SessionState = { kind: "loading" };
  const listeners = new Set<() => void>();
  let latest: Promise<void> = Promise.resolve();
  let checking: Promise<void> | undefined;

  function set(next: SessionState): void {
    state = next;
    for (const listener of listeners) listener();
  }

  function subscribe(listener: () => void): () => void {
    listeners.add(listener);
    return () => listeners.delete(listener);
  }

  const readMeta = (): Promise<Meta> => readMetaInTenant().then(noteRouteWords).then(noteArchives);

  /** A response that was asked for before a sign-in or sign-out must not undo it. */
  function supersede(next: SessionState): void {
    latest = Promise.resolve();
    set(next);
  }

  function refresh(): Promise<void> {
    const own: Promise<void> = readMeta().then(
      (meta) => (own === latest ? set(withMeta(state, meta)) : latest),
      (error: unknown) => ("meta" in state ? undefined : set({ kind: "failed", message: messageOf(error) })),
    );
    return (latest = own);
  }

  /** A screen's requests all notice a change at once, and share one refresh. */
  const check = (): Promise<void> => (checking ??= refresh().finally(() => (checking = undefined)));

  async function resume(): Promise<Meta> {
    const meta = await readMeta();
    supersede(meta.user ? startingWith(meta) : withMeta(state, meta));
    return meta;
  }

  async function showSignIn(note?: SignInNote): Promise<void> {
    supersede({ kind: "loading" });
    await readMeta().then(
      (meta) => supersede(withMeta({ kind: "signedOut", meta, note }, meta)),
      (error: unknown) => supersede({ kind: "failed", message: messageOf(error) }),
    );
  }

  return {
    state: () => state,
    subscribe,
    refresh,
    check,
    showSignIn,
    resume,
    beginSetup: () => set("meta" in state ? { ...state, isSettingUp: true } : state),
    switchTo: (other) => supersede(startingWith(other)),

    async signIn(credentials) {
      const repeatable = credentials.code === undefined;
      await request("auth/login", { method: "POST", body: credentials, repeatable, as: null });
      const meta = await resume();
      if (!meta.user && !meta.signIn?.pending)
        throw new Error("Your browser did not keep the sign-in. Allow cookies for this site and try again.");
    },

    async signOut() {
      const ending =
        "meta" in state && providersOf(state.meta).length > 0
          ? signOutOfSso()
          : request<undefined>("auth/logout", { method: "POST", repeatable: true, waits: false });
      const note = await ending.catch((error: unknown) => {
        if (hasCode(error, "UNAUTHENTICATED")) return undefined;
        throw error;
      });
      await showSignIn(note);
    },

    noteRoles(id, roles) {
      if ("user" in state && state.user.id === id && rolesText(state.user.roles) !== roles) void check();
    },

    noteTenant(id, tenant) {
      if (!("user" in state) || state.user.id !== id) return;
      if (tenantText(state.meta.tenants?.mayChoose ? null : (state.user.tenant ?? null)) !== tenant) void check();
    },

    async hasEnded() {
      if (state.kind === "signedIn") await check();
      return state.kind === "ended";
    },

    isBack: (id, signal) =>
      new Promise((resolve) => {
        function settle(): void {
          if (state.kind === "ended" && state.user.id === id && !signal?.aborted) return;
          listeners.delete(settle);
          signal?.removeEventListener("abort", settle);
          resolve(state.kind === "signedIn" && state.user.id === id);
        }
        listeners.add(settle);
        signal?.addEventListener("abort", settle);
        settle();
      }),
  };
}
