import { ApiError } from "../model/errors.js";
import { Records } from "../records/client.js";
import { SYSTEM } from "../records/context.js";
import type { RequestLimits } from "../records/limits/request-limits.js";
import { type Account, findAccount, normalUsername } from "./accounts.js";
import type { Auth } from "./create-auth.js";
import { findKnownBrowser, rememberBrowser } from "./known-browsers.js";
import { ownerOf, type SessionRow } from "./session-table.js";
import type { Started } from "./sessions.js";
import { type Attempter, throttled } from "./throttle.js";
import { upgradeHash } from "./upgrade-hash.js";

export interface Credentials {
  readonly username: string;
  readonly password: string;
  readonly remember?: boolean;
}

/** Where a password comes from. */
export interface Visitor {
  readonly address: string;
  /** The addresses that one party is likely to hold together. */
  readonly network: string;
  readonly userAgent?: string;
  /** The random name that a browser keeps in a cookie. */
  readonly browser?: string;
}

const HOUR_MS = 3_600_000;
export const SESSION_MS = 12 * HOUR_MS;
const REMEMBERED_MS = 14 * 24 * HOUR_MS;
const LONGEST_USER_AGENT = 255;

export async function attempterOf(
  { engine }: Auth,
  { network, browser }: Visitor,
  username: string,
  account: Account | undefined,
): Promise<Attempter> {
  const known = browser === undefined ? undefined : await findKnownBrowser(engine.db, browser, account);
  return {
    username: account?.user.username ?? username,
    source: known ?? network,
    isKnownBrowser: known !== undefined,
  };
}

export function newSession(visitor: Visitor, lifetimeMs: number): Omit<SessionRow, "tokenHash" | "usedAt"> {
  const createdAt = Date.now();
  const label = visitor.userAgent?.replace(/[^ -~]/g, "?").slice(0, LONGEST_USER_AGENT) ?? null;
  return { kind: "session", label, address: visitor.address, createdAt, expiresAt: createdAt + lifetimeMs };
}

async function askOwnCheck(
  auth: Auth,
  { username: typed, password }: Credentials,
  limits: RequestLimits,
): Promise<boolean | undefined> {
  const { engine, accounts, checkCredentials } = auth;
  const username = normalUsername(accounts, typed);
  // A directory takes an empty password for a guest's, and says yes.
  if (!checkCredentials || !username || password === "") return undefined;
  const records = new Records({ engine, db: limits.passingDb, caller: SYSTEM, limits });
  const verdict: unknown = await limits.deadline.race(
    Promise.resolve(checkCredentials({ username, password, records })),
  );
  if (verdict === undefined || typeof verdict === "boolean") return verdict;
  throw new Error("checkCredentials must return true, false or undefined.");
}

async function verify(
  auth: Auth,
  credentials: Credentials,
  stored: Account | undefined,
  limits: RequestLimits,
): Promise<Account | undefined> {
  const { engine, accounts, passwords, log } = auth;
  const verdict = await askOwnCheck(auth, credentials, limits);
  if (verdict === true) {
    // The check may have made the account, or changed its roles.
    const account = await findAccount(engine, accounts, credentials.username);
    if (account?.enabled) return account;
    if (!account) log.warn("checkCredentials accepted a username that has no account. Create one in the check.");
  }
  const candidate = verdict === undefined && stored?.enabled ? stored : undefined;
  const matches = await passwords.matches(credentials.password, candidate?.passwordHash ?? null);
  return matches && candidate ? upgradeHash(auth, candidate, credentials.password) : undefined;
}

async function attempt(
  auth: Auth,
  credentials: Credentials,
  visitor: Visitor,
  limits: RequestLimits,
): Promise<Started> {
  const { engine, accounts, sessions, log } = auth;
  const { db } = engine;
  // It may have passed in the queue, which is no failed attempt.
  limits.deadline.check();
  await auth.sweep();
  const stored = await findAccount(engine, accounts, credentials.username);
  const attempter = await attempterOf(auth, visitor, credentials.username, stored);
  const account = await throttled(db, attempter, () => verify(auth, credentials, stored, limits));
  if (!account) {
    // Not the name as typed, which may be a password.
    log.info("A sign-in failed.", { user: stored?.user.id, address: visitor.address });
    throw new ApiError("UNAUTHENTICATED", "The username or password is wrong.");
  }
  if (visitor.browser !== undefined) await rememberBrowser(db, visitor.browser, account);
  return sessions.start(
    limits.passingDb,
    ownerOf(account),
    newSession(visitor, credentials.remember ? REMEMBERED_MS : SESSION_MS),
  );
}

/** An unknown name, a wrong password and a disabled account get one answer, after the same work. */
export function signIn(
  auth: Auth,
  credentials: Credentials,
  visitor: Visitor,
  limits: RequestLimits,
): Promise<Started> {
  return auth.signIns.run(visitor.network, () => attempt(auth, credentials, visitor, limits));
}
