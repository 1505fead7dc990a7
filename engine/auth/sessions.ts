import QuickLRU from "quick-lru";
import { DatabaseError } from "../db/database-error.js";
import type { Executor, Row } from "../db/database.js";
import { instant, selectList, TEXT } from "../db/own-values.js";
import { raw, sql, sqlText } from "../db/sql.js";
import type { AccountsModel } from "../model/model.js";
import type { SignedInUser } from "../model/rules.js";
import { type Engine, systemContext } from "../records/context.js";
import { type Account, AccountQuery, hasForeignTextKey, readAccount } from "./accounts.js";
import { insertRow, type Owner, ownerOf, type SessionKind, type SessionRow, SESSIONS } from "./session-table.js";
import { randomToken, sha256 } from "./tokens.js";

/** A sign-in or an API token, with its account as it was last looked up. */
export interface Session extends Owner, Pick<SessionRow, "tokenHash" | "kind" | "createdAt" | "expiresAt"> {}

export interface Started {
  readonly token: string;
  readonly session: Session & SessionRow;
}

interface Lookup {
  readonly session: Promise<Session | undefined>;
  readonly until: number;
  /** Unknown until the look-up has ended. */
  userId?: SignedInUser["id"];
}

// Lets a scanner for leaked secrets tell an API token from other random text.
const API_TOKEN_PREFIX = "haricot_";
const TOKEN = new RegExp(`^(${API_TOKEN_PREFIX})?[\\w-]{43}$`);
const CACHED_SESSIONS = 10_000;
const USE_NOTED_EVERY_MS = 3_600_000;

export const SESSION_COLUMNS = ["token_hash", "password_digest", "kind", "created_at", "expires_at"] as const;
const COLUMNS = ["used_at", ...SESSION_COLUMNS] as const;

/** `row` has the `SESSION_COLUMNS`. A session ends when it expires, or its account is disabled or has a new password. */
export function validSession(account: Account | undefined, row: Row): Session | undefined {
  const [tokenHash, digest, kind, createdAt, expiresAt] = row;
  const owner = account?.enabled && ownerOf(account);
  if (!tokenHash || !owner || owner.passwordDigest !== digest || Number(expiresAt) <= Date.now()) return undefined;
  return { ...owner, tokenHash, kind: kind as SessionKind, createdAt: Number(createdAt), expiresAt: Number(expiresAt) };
}

/** Opaque tokens, stored hashed. An instance trusts what it has looked up for `cacheMs`. */
export class Sessions {
  // Requests that arrive during a look-up share it.
  readonly #lookups = new QuickLRU<string, Lookup>({ maxSize: CACHED_SESSIONS });

  constructor(
    private readonly engine: Engine,
    private readonly accounts: AccountsModel,
    private readonly cacheMs: number,
  ) {}

  async start(
    db: Executor,
    { user, passwordDigest }: Owner,
    details: Omit<SessionRow, "tokenHash" | "usedAt">,
  ): Promise<Started> {
    const isSession = details.kind === "session";
    const token = (isSession ? "" : API_TOKEN_PREFIX) + randomToken();
    const usedAt = isSession ? details.createdAt : null;
    const session = { ...details, user, passwordDigest, tokenHash: sha256(token), usedAt };
    await insertRow(db, session, session);
    return { token, session };
  }

  async find(token: string): Promise<Session | undefined> {
    if (!TOKEN.test(token)) return undefined;
    const tokenHash = sha256(token);
    const now = Date.now();
    const cached = this.#lookups.get(tokenHash);
    const session = await (cached && now < cached.until ? cached.session : this.#lookUp(tokenHash, now));
    return session && now < session.expiresAt ? session : undefined;
  }

  /** Looks past the cache, for a socket: its client reconnects as soon as its session ends, and would be let back in. */
  async findUncached(token: string): Promise<Session | undefined> {
    return TOKEN.test(token) ? this.#read(sha256(token)) : undefined;
  }

  async end(db: Executor, { tokenHash }: Session): Promise<void> {
    await db.execute(sql`delete from ${SESSIONS} where token_hash = ${tokenHash}`);
    this.#lookups.delete(tokenHash);
    this.engine.watchers?.sessionEnded();
  }

  /** Makes the next request of this account, or of every account, look at the database again. */
  forget(userId?: SignedInUser["id"]): void {
    this.engine.watchers?.sessionEnded();
    if (userId === undefined) return this.#lookups.clear();
    const stale = [...this.#lookups].filter(([, lookup]) => (lookup.userId ?? userId) === userId);
    for (const [tokenHash] of stale) this.#lookups.delete(tokenHash);
  }

  async #lookUp(tokenHash: string, now: number): Promise<Session | undefined> {
    if (this.cacheMs === 0) return this.#read(tokenHash);
    const lookup: Lookup = { session: this.#read(tokenHash), until: now + this.cacheMs };
    this.#lookups.set(tokenHash, lookup);
    try {
      const session = await lookup.session;
      lookup.userId = session?.user.id;
      return session;
    } finally {
      // An unknown token, or a failed look-up, is not cached.
      if (lookup.userId === undefined) this.#lookups.delete(tokenHash);
    }
  }

  /** The session's account, and its `COLUMNS`. */
  async #readJoined(tokenHash: string): Promise<{ account?: Account; row: Row }> {
    const { db, model } = this.engine;
    const query = new AccountQuery(db, model, this.accounts);
    const positions = COLUMNS.map((column) => query.projection.add(db.dialect.read(sqlText`s.${column}`, TEXT)));
    const tie = raw(query.builder.id(this.accounts.users, query.alias).equalsText(sqlText`s.user_id`));
    const [found] = await query.run(sql`join ${SESSIONS} s on ${tie} where s.token_hash = ${tokenHash}`);
    return { account: found?.account, row: positions.map((position) => found?.row[position] ?? null) };
  }

  async #readApart(tokenHash: string): Promise<{ account?: Account; row: Row }> {
    const { engine, accounts } = this;
    const [[userId, ...row] = []] = await engine.db.query(
      sql`select ${selectList(engine.db, ["user_id", ...COLUMNS])} from ${SESSIONS} where token_hash = ${tokenHash}`,
    );
    const id = userId ? (accounts.users.key.fromText(userId) as SignedInUser["id"]) : undefined;
    return { account: id === undefined ? undefined : await readAccount(systemContext({ engine }), accounts, id), row };
  }

  async #read(tokenHash: string): Promise<Session | undefined> {
    const found = await (hasForeignTextKey(this.accounts) ? this.#readApart(tokenHash) : this.#readJoined(tokenHash));
    const [usedAt, ...row] = found.row;
    const session = validSession(found.account, row);
    const now = Date.now();
    if (session && now - Number(usedAt) >= USE_NOTED_EVERY_MS) await this.#noteUse(tokenHash, now);
    return session;
  }

  async #noteUse(tokenHash: string, now: number): Promise<void> {
    const { db } = this.engine;
    try {
      await db.execute(sql`update ${SESSIONS} set used_at = ${instant(db, now)} where token_hash = ${tokenHash}`);
    } catch (error) {
      // A database that takes no writes just now can still serve this request's reads.
      if (!(error instanceof DatabaseError)) throw error;
    }
  }
}
