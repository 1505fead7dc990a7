// Stays subscribed to all that the user may read, through lost connections.
import type { ResourceMeta } from "../../engine/model/meta.js";
import { LIVE_LIMITS } from "../../engine/model/live-limits.js";
import type { Id } from "../../engine/model/record-types.js";
import { ROLES_HEADER } from "../../engine/model/user-headers.js";
import { noteRoles } from "../session/acting-user.js";
import { isGateway, openSocket } from "./open-socket.js";

const FIRST_PAUSE_MS = 1_000;
const LONGEST_PAUSE_MS = 30_000;
const IDLE_MS = 10 * 60_000;
// Just over the time for which an instance trusts, by default, the roles that it has looked up.
const SESSION_CACHE_MS = 6_000;
const SIGNS_OF_USE = ["pointerdown", "pointermove", "keydown", "wheel", "focus"];

export type LiveState = "live" | "reconnecting" | "resting";

export interface Follower {
  readonly url: string;
  readonly userId: Id;
  readonly resources: readonly ResourceMeta[];
  readonly signal: AbortSignal;
  readonly onChange: (resource: ResourceMeta) => void;
  /** Whatever was read before now may be out of date. Reading it again is less work than catching up. */
  readonly onConnected: () => void;
  /** The connection was lost, perhaps because the session ended or the roles changed. */
  readonly onLost: () => Promise<void>;
  readonly onState: (state: LiveState) => void;
}

/** Until one of the window's events, the time's end or the signal, whichever comes first. */
function until(signal: AbortSignal, events: readonly string[], ms?: number): Promise<void> {
  return new Promise((resolve) => {
    const listening = new AbortController();
    const timer = ms === undefined ? undefined : setTimeout(done, ms);
    function done(): void {
      clearTimeout(timer);
      listening.abort();
      resolve();
    }
    for (const event of events) addEventListener(event, done, { signal: listening.signal });
    signal.addEventListener("abort", done, { signal: listening.signal });
    if (signal.aborted) done();
  });
}

async function followOnce(follower: Follower): Promise<void> {
  const { url, userId, resources, signal, onChange, onConnected, onState } = follower;
  const { client, cursor, closed, close } = await openSocket(url, userId);
  const ending = new AbortController();
  const end = (): void => ending.abort();
  signal.addEventListener("abort", end, { signal: ending.signal });
  if (signal.aborted) end();
  void closed.then(end);
  let again: ReturnType<typeof setTimeout> | undefined;
  client.on("pong", (_, payload) => {
    const roles = payload?.[ROLES_HEADER];
    if (typeof roles !== "string") return;
    noteRoles(userId, roles);
    clearTimeout(again);
    again = setTimeout(() => noteRoles(userId, roles), SESSION_CACHE_MS);
  });
  void cursor.then((after) => {
    if (ending.signal.aborted) return;
    for (const resource of resources) {
      const query = `subscription ($after: String) { ${resource.graphql.one}Changed(after: $after) { id } }`;
      client.subscribe({ query, variables: { after } }, { next: () => onChange(resource), error: end, complete() {} });
    }
    onConnected();
    onState("live");
  });
  await until(ending.signal, ["offline"]);
  clearTimeout(again);
  end();
  close();
}

async function keepFollowing(follower: Follower): Promise<void> {
  const { url, signal, onLost, onState } = follower;
  let usedAt = Date.now();
  for (const event of SIGNS_OF_USE) addEventListener(event, () => (usedAt = Date.now()), { signal, passive: true });

  for (let pause = FIRST_PAUSE_MS; !signal.aborted; pause = Math.min(pause * 2, LONGEST_PAUSE_MS)) {
    const began = Date.now();
    // A ticket that cannot be had is one more failed attempt.
    await followOnce(follower).catch(() => {});
    if (Date.now() - began > LONGEST_PAUSE_MS) pause = FIRST_PAUSE_MS;
    if (signal.aborted) return;
    if (pause > FIRST_PAUSE_MS || !navigator.onLine) onState("reconnecting");
    // Spread out, so that a restarted server does not meet all its tabs at once. One on this machine needs no network.
    await until(signal, ["online"], (navigator.onLine ? pause : LONGEST_PAUSE_MS) * (1 + Math.random() / 2));
    // Connecting wakes the database, which an unused tab must not do.
    if (isGateway(url) && Date.now() - usedAt > IDLE_MS) {
      onState("resting");
      await until(signal, SIGNS_OF_USE);
    }
    if (!signal.aborted) await onLost();
  }
}

/** One socket, unless there are more resources than it may have subscriptions. */
export function followChanges(follower: Follower): void {
  const most = LIVE_LIMITS.subscriptionsPerConnection;
  for (let start = 0; start < follower.resources.length; start += most)
    void keepFollowing({ ...follower, resources: follower.resources.slice(start, start + most) });
}
