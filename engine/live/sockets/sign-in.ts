import { findSession, readSessions, type Session } from "../../auth/public.js";
import { redeemTicket } from "../tickets.js";
import { CLOSE, Closing } from "./errors.js";
import type { Live } from "./live.js";

export type ConnectionParams = Readonly<Record<string, unknown>>;

export async function sessionOf({ runtime }: Live, tokenHash: string | undefined): Promise<Session | undefined> {
  return tokenHash === undefined ? undefined : (await readSessions(runtime.engine, [tokenHash])).get(tokenHash);
}

/** Undefined when the parameters name no one. Invalid credentials close the socket, and do not make a guest. */
export async function signInWith(live: Live, params: ConnectionParams): Promise<Session | undefined> {
  const { ticket } = params;
  const authorization = params.authorization ?? params.Authorization;
  if (ticket !== undefined && ticket !== null) {
    const session = typeof ticket === "string" && (await sessionOf(live, await redeemTicket(live.runtime.db, ticket)));
    if (session) return session;
    throw new Closing(CLOSE.forbidden, "The ticket is unknown, used or expired. Get a new one for each connection.");
  }
  if (!authorization) return undefined;
  const token = typeof authorization === "string" ? /^Bearer +(.*)$/i.exec(authorization)?.[1] : undefined;
  if (token === undefined) throw new Closing(CLOSE.forbidden, 'authorization must be "Bearer <token>".');
  const session = await findSession(live.runtime, token);
  if (session) return session;
  throw new Closing(CLOSE.forbidden, "The token is unknown or has expired. Sign in again.");
}
