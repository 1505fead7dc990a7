import { readSessions, type Session } from "../../auth/public.js";
import { CLOSE, Closing } from "./errors.js";
import type { Live } from "./live.js";
import type { Socket } from "./subscriber.js";

function whyNotAdmitted(live: Live, { tokenHash }: Socket, session: Session | undefined): string | undefined {
  if (tokenHash !== null && !session) return "The session has ended.";
  return live.admits(session?.user) ? undefined : "Your roles have changed.";
}

/** Closes the sockets whose session or roles do not admit them any more, and gives the others' current sessions. */
export async function checkSessions<S extends Socket>(live: Live, sockets: S[]): Promise<Map<S, Session | undefined>> {
  const { engine } = live.runtime;
  const all = [...new Set(sockets)];
  const hashes = all.flatMap(({ tokenHash }) => tokenHash ?? []);
  const sessions = await readSessions(engine, hashes);
  const staying = new Map<S, Session | undefined>();
  for (const socket of all) {
    const session = socket.tokenHash === null ? undefined : sessions.get(socket.tokenHash);
    if (session) socket.log.setUser(session.user);
    const reason = whyNotAdmitted(live, socket, session);
    try {
      if (reason) await socket.close(new Closing(CLOSE.forbidden, reason));
      else staying.set(socket, session);
    } catch (error) {
      socket.log.warn("A socket could not be closed.", { reason: String(error) });
    }
  }
  return staying;
}
