import { AccountQuery } from "../../auth/accounts.js";
import { ownerOf, type SessionKind, SESSIONS } from "../../auth/session-table.js";
import type { Session } from "../../auth/sessions.js";
import { instant, selectList, TEXT } from "../../db/own-values.js";
import { sql } from "../../db/sql.js";
import type { Value } from "../../model/field-type.js";
import type { Engine } from "../../records/context.js";
import { chunksOf } from "../../records/sql/chunks.js";
import { conditionSql } from "../../records/sql/where.js";
import { CLOSE, Closing } from "./errors.js";
import type { Live } from "./live.js";
import type { Socket } from "./subscriber.js";

const COLUMNS = ["token_hash", "user_id", "password_digest", "kind", "created_at", "expires_at"];

/** Those of the sessions that still hold, with their roles of this moment. Two statements serve a thousand. */
export async function readSessions({ db, model }: Engine, hashes: Iterable<string>): Promise<Map<string, Session>> {
  const sessions = new Map<string, Session>();
  const { accounts } = model;
  if (!accounts) return sessions;
  const field = accounts.users.id;
  for (const chunk of chunksOf([...new Set(hashes)])) {
    const rows = await db.query(sql`select ${selectList(db, COLUMNS)} from ${SESSIONS}
      where ${db.dialect.among("token_hash", chunk, TEXT)} and expires_at > ${instant(db, Date.now())}`);
    const values = [...new Set(rows.map(([, id]) => field.type.fromStored(id ?? "") as Value))];
    const query = new AccountQuery(db, model, accounts);
    const found = await query.run(
      sql`where ${conditionSql(query.builder, query.alias, { kind: "in", field, values })}`,
    );
    const owners = new Map(
      found.flatMap(({ account }) => (account.enabled ? [[String(account.user.id), ownerOf(account)] as const] : [])),
    );
    for (const [tokenHash, id, digest, kind, createdAt, expiresAt] of rows) {
      const owner = owners.get(id ?? "");
      if (!tokenHash || !owner || owner.passwordDigest !== digest) continue;
      const times = { createdAt: Number(createdAt), expiresAt: Number(expiresAt) };
      sessions.set(tokenHash, { ...owner, ...times, tokenHash, kind: kind as SessionKind });
    }
  }
  return sessions;
}

function whyNotAdmitted(live: Live, { tokenHash }: Socket, session: Session | undefined): string | undefined {
  if (tokenHash !== null && !session) return "The session has ended.";
  return live.admits(session?.user) ? undefined : "Your roles have changed.";
}

/** Closes the sockets that may stay no longer, and gives the others' sessions as they are now. */
export async function checkSessions(live: Live, sockets: Iterable<Socket>): Promise<Map<Socket, Session | undefined>> {
  const { engine, log } = live.runtime;
  const all = [...new Set(sockets)];
  const sessions = await readSessions(
    engine,
    all.flatMap(({ tokenHash }) => tokenHash ?? []),
  );
  const staying = new Map<Socket, Session | undefined>();
  for (const socket of all) {
    const session = socket.tokenHash === null ? undefined : sessions.get(socket.tokenHash);
    const reason = whyNotAdmitted(live, socket, session);
    try {
      if (reason) await socket.close(new Closing(CLOSE.forbidden, reason));
      else staying.set(socket, session);
    } catch (error) {
      log.warn("A socket could not be closed.", { reason: String(error) });
    }
  }
  return staying;
}
