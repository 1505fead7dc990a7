import QuickLRU from "quick-lru";
import { DatabaseError } from "../../db/database-error.js";
import type { Executor, Row } from "../../db/database.js";
import { instant, selectList, TEXT } from "../../db/own-values.js";
import { raw, sql, type SqlText, sqlText } from "../../db/sql.js";
import type { AccountsModel } from "../../model/accounts-model.js";
import type { SignedInUser } from "../../model/rules.js";
import { type Engine, systemContext } from "../../records/context.js";
import { type Account, AccountQuery, hasForeignTextKey, readAccount } from "../accounts.js";
import { insertProof, type Standing, standingColumns, standingOf } from "../second-factor/standing.js";
import { randomToken, sha256 } from "../tokens.js";
import {
  insertRow,
  isApiToken,
  type Owner,
  ownerOf,
  type SessionKind,
  type SessionRow,
  SESSIONS,
  storedDigest,
} from "./session-table.js";

/** A sign-in or an API token, with its account as it was last looked up. */
export interface Session extends Owner, Standing, Pick<SessionRow, "tokenHash" | "kind" | "createdAt" | "expiresAt"> {
  /** `user.tenant` is one that the request has chosen, and not the account's. */
  readonly choseTenant?: true;
}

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

const OWN_COLUMNS = ["token_hash", "password_digest", "kind", "created_at", "expires_at"] as const;

/** Of the session's row, which the statement calls `s`. */
export const sessionColumns = (accounts: AccountsModel): SqlText[] => [
  ...OWN_COLUMNS.map((column) => sqlText`s.${column}`),
  ...standingColumns(accounts),
];

/** `row` has the `sessionColumns`. A session ends when it expires, or its account is disabled or has a new password. */
export function validSession(accounts: AccountsModel, account: Account | undefined, row: Row): Session | undefined {
  const [tokenHash, digest, storedKind, createdAt, expiresAt, ...rest] = row;
  const kind = storedKind as SessionKind;
  const owner = account?.enabled && ownerOf(account);
  if (!tokenHash || !owner || storedDigest(owner, kind) !== digest || Number(expiresAt) <= Date.now()) return undefined;
  const standing = standingOf(accounts, owner.user, kind, rest);
  return (
    standing && { ...owner, ...standing, tokenHash, kind, createdAt: Number(createdAt), expiresAt: Number(expiresAt) }
  );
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
    { user, otherRoles, passwordDigest }: Owner,
    details: Omit<SessionRow, "tokenHash" | "usedAt"> & Standing,
  ): Promise<Started> {
    const isSession = !isApiToken(details.kind);
    const token = (isSession ? "" : API_TOKEN_PREFIX) + randomToken();
    const usedAt = isSession ? details.createdAt : null;
    const session = { ...details, user, otherRoles, passwordDigest, tokenHash: sha256(token), usedAt };
    if (details.factorId !== undefined) await insertProof(db, session, details.factorId);
    await insertRow(db, session, session);
    return { token, session };
  }

  /** It may be a pending one. */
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
    const session = TOKEN.test(token) ? await this.#read(sha256(token)) : undefined;
    return session?.pending ? undefined : session;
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
      lookup.userId = session?.pending ? undefined : session?.user.id;
      return session;
    } finally {
      // An unknown token, or a failed look-up, is not cached. Nor is a pending session: another instance may finish it.
      if (lookup.userId === undefined) this.#lookups.delete(tokenHash);
    }
  }

  get #columns(): SqlText[] {
    return [sqlText`s.used_at`, ...sessionColumns(this.accounts)];
  }

  /** The session's account, and its `#columns`. */
  async #readJoined(tokenHash: string): Promise<{ account?: Account; row: Row }> {
    const { db, model } = this.engine;
    const query = new AccountQuery(db, model, this.accounts);
    const positions = this.#columns.map((column) => query.projection.add(db.dialect.read(column, TEXT)));
    const tie = raw(query.builder.id(this.accounts.users, query.alias).equalsText(sqlText`s.user_id`));
    const [found] = await query.run(sql`join ${SESSIONS} s on ${tie} where s.token_hash = ${tokenHash}`);
    return { account: found?.account, row: positions.map((position) => found?.row[position] ?? null) };
  }

  async #readApart(tokenHash: string): Promise<{ account?: Account; row: Row }> {
    const { engine, accounts } = this;
    const [[userId, ...row] = []] = await engine.db.query(
      sql`select ${selectList(engine.db, [sqlText`s.user_id`, ...this.#columns])} from ${SESSIONS} s where token_hash = ${tokenHash}`,
    );
    const id = userId ? (accounts.users.key.fromText(userId) as SignedInUser["id"]) : undefined;
    return { account: id === undefined ? undefined : await readAccount(systemContext({ engine }), accounts, id), row };
  }

  async #read(tokenHash: string): Promise<Session | undefined> {
    const found = await (hasForeignTextKey(this.accounts) ? this.#readApart(tokenHash) : this.#readJoined(tokenHash));
    const [usedAt, ...row] = found.row;
    const session = validSession(this.accounts, found.account, row);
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
