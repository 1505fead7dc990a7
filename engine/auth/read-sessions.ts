import { instant, selectList, TEXT } from "../db/own-values.js";
import { sql, sqlText } from "../db/sql.js";
import type { Engine } from "../records/context.js";
import { hasIdIn } from "../records/plan/condition.js";
import { chunksOf } from "../records/sql/chunks.js";
import { conditionSql } from "../records/sql/where.js";
import { AccountQuery } from "./accounts.js";
import { ownerOf, type SessionKind, SESSIONS } from "./session-table.js";
import type { Session } from "./sessions.js";

const COLUMNS = ["token_hash", "user_id", "password_digest", "kind", "created_at", "expires_at"] as const;

/** The sessions that are still valid, with their current roles, past the cache. Two statements serve a thousand. */
export async function readSessions({ db, model }: Engine, hashes: Iterable<string>): Promise<Map<string, Session>> {
  const sessions = new Map<string, Session>();
  const { accounts } = model;
  if (!accounts) return sessions;
  const { users } = accounts;
  for (const chunk of chunksOf([...new Set(hashes)])) {
    const rows = await db.query(sql`select ${selectList(db, COLUMNS)} from ${SESSIONS}
      where ${db.dialect.among(sqlText`token_hash`, chunk, TEXT)} and expires_at > ${instant(db, Date.now())}`);
    const ids = [...new Set(rows.map(([, id]) => users.key.fromText(id ?? "")))];
    const query = new AccountQuery(db, model, accounts);
    const found = await query.run(sql`where ${conditionSql(query.builder, query.alias, hasIdIn(users, ids))}`);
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
