// A ticket signs a socket in for a page whose session cookie does not reach the socket's origin.
import { randomToken, sha256 } from "../auth/public.js";
import type { Executor } from "../db/database.js";
import { instant, ownTable, selectList } from "../db/own-values.js";
import { sql } from "../db/sql.js";
import { LIVE_LIMITS } from "../model/live-limits.js";
import { TICKET_TABLE } from "./tables.js";

const TICKETS = ownTable(TICKET_TABLE);

export async function issueTicket(db: Executor, tokenHash: string): Promise<{ ticket: string; expiresAt: string }> {
  const [ticket, now] = [randomToken(), Date.now()];
  const expiresAt = now + LIVE_LIMITS.ticketSeconds * 1000;
  await db.execute(sql`delete from ${TICKETS} where expires_at <= ${instant(db, now)}`);
  await db.execute(
    sql`insert into ${TICKETS} (digest, token_hash, expires_at) values (${sha256(ticket)}, ${tokenHash}, ${instant(db, expiresAt)})`,
  );
  return { ticket, expiresAt: new Date(expiresAt).toISOString() };
}

/** The hash of the session that asked for the ticket. A ticket works once. */
export async function redeemTicket(db: Executor, ticket: string): Promise<string | undefined> {
  const valid = sql`from ${TICKETS} where digest = ${sha256(ticket)} and expires_at > ${instant(db, Date.now())}`;
  const [row] = await db.query(sql`select ${selectList(db, ["token_hash"])} ${valid}`);
  return row && (await db.execute(sql`delete ${valid}`)).affected > 0 ? (row[0] ?? undefined) : undefined;
}
