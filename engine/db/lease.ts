// A lock kept in a row. Session locks do not outlive a Data API call, and MySQL's DDL ends any transaction.
import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { SetupError } from "../model/errors.js";
import { databaseNow } from "./clock.js";
import { failedWith } from "./database-error.js";
import type { Database, Executor } from "./database.js";
import { raw, type Sql, sql, sqlText } from "./sql.js";

export interface Lease {
  /**
   * Extends the lease, or throws if another has taken it over. Inside a transaction it also keeps every other taker
   * out until that ends.
   */
  renew(executor?: Executor): Promise<void>;
  /** A transaction that holds the lease from its first statement to its last, however long that takes. */
  readonly transaction: Database["transaction"];
}

interface Held {
  readonly name: string;
  readonly holder: string;
  readonly lifetimeMs: number;
}

interface LeaseOptions {
  /** How long the lease outlives its holder. */
  readonly lifetimeMs?: number;
  /** Called once, if the lease is held by another. */
  readonly onWait?: () => void;
  /** Called in a database that Haricot has never used, before the lease's table is made. It may throw to prevent that. */
  readonly onFirstUse?: () => Promise<void>;
}

const LIFETIME_MS = 8_000;
const RENEWALS_PER_LIFETIME = 4;
const LONGEST_PAUSE_MS = 500;

const CREATE_TABLE =
  "create table if not exists haricot_lease " +
  "(name varchar(100) not null primary key, holder varchar(36) not null, expires_at bigint not null)";

async function insertOrTakeOver(db: Database, name: string, holder: string, expiry: Sql): Promise<boolean> {
  try {
    await db.execute(sql`insert into haricot_lease (name, holder, expires_at) values (${name}, ${holder}, ${expiry})`);
    return true;
  } catch (error) {
    if (!failedWith(error, "unique")) throw error;
  }
  // An attempt that timed out may have gone through after all.
  const { affected } = await db.execute(
    sql`update haricot_lease set holder = ${holder}, expires_at = ${expiry}
      where name = ${name} and (holder = ${holder} or expires_at < ${raw(databaseNow(db))})`,
  );
  return affected > 0;
}

async function acquire(
  db: Database,
  claim: () => Promise<boolean>,
  { onWait, onFirstUse }: LeaseOptions,
): Promise<void> {
  let creation: { readonly failure: unknown } | undefined;
  for (let waits = 0; ;) {
    try {
      if (await claim()) return;
    } catch (error) {
      if (failedWith(error, "missingTable")) {
        if (creation) throw creation.failure ?? error;
        await onFirstUse?.();
        // Losing a race to create the table is a failure too, so one counts only if the table is still missing.
        creation = { failure: await db.define(CREATE_TABLE).catch((failure: unknown) => failure) };
        continue;
      }
      if (!failedWith(error, "deadlock", "timeout")) throw error;
    }
    if (waits++ === 0) onWait?.();
    await sleep(Math.min(25 * waits, LONGEST_PAUSE_MS) * (0.5 + Math.random()));
  }
}

const expiryIn = (db: Database, ms: number): Sql => raw(sqlText`${databaseNow(db)} + ${Math.round(ms)}`);

/** Runs `work` while no other process runs work under that name. It waits for as long as another holder lives. */
export async function withLease<T>(
  db: Database,
  name: string,
  work: (lease: Lease) => Promise<T>,
  { lifetimeMs = LIFETIME_MS, ...listeners }: LeaseOptions = {},
): Promise<T> {
  const holder = randomUUID();
  await acquire(db, () => insertOrTakeOver(db, name, holder, expiryIn(db, lifetimeMs)), listeners);
  return hold(db, { name, holder, lifetimeMs }, work);
}

/** Those of these names that have a living holder. */
export async function heldLeases(db: Database, names: readonly string[]): Promise<string[]> {
  const rows = await db.query(sql`select name from haricot_lease where expires_at >= ${raw(databaseNow(db))}`);
  return names.filter((name) => rows.some(([held]) => held === name));
}

/** Takes one of these names that is free. Undefined, and at once, if none is. */
async function takeFree(db: Database, names: readonly string[], lifetimeMs: number): Promise<Held | undefined> {
  const [holder, held] = [randomUUID(), await heldLeases(db, names)];
  for (const name of names.filter((one) => !held.includes(one))) {
    const isTaken = await insertOrTakeOver(db, name, holder, expiryIn(db, lifetimeMs)).catch((error: unknown) => {
      // Another has asked for it in the same moment.
      if (failedWith(error, "deadlock")) return false;
      throw error;
    });
    if (isTaken) return { name, holder, lifetimeMs };
  }
  return undefined;
}

/** Runs `work` under any of these names that is free. Undefined, and at once, if none is. */
export async function withFreeLease<T>(
  db: Database,
  names: readonly string[],
  lifetimeMs: number,
  work: () => Promise<T>,
): Promise<T | undefined> {
  const taken = await takeFree(db, names, lifetimeMs);
  return taken && hold(db, taken, work);
}

/** A lease that nobody renews, and that anyone may end with `dropLease`. False if it is held. */
export async function takeLease(db: Database, name: string, lifetimeMs: number): Promise<boolean> {
  return (await takeFree(db, [name], lifetimeMs)) !== undefined;
}

export async function dropLease(db: Database, name: string): Promise<void> {
  await db.execute(sql`delete from haricot_lease where name = ${name}`);
}

async function hold<T>(
  db: Database,
  { name, holder, lifetimeMs }: Held,
  work: (lease: Lease) => Promise<T>,
): Promise<T> {
  const expiry = expiryIn(db, lifetimeMs);
  const mine = sql`name = ${name} and holder = ${holder}`;
  const renew = async (executor: Executor = db): Promise<void> => {
    const { affected } = await executor.execute(sql`update haricot_lease set expires_at = ${expiry} where ${mine}`);
    if (affected > 0) return;
    throw new SetupError(`This process stalled, and another took over its "${name}" lock. Run it again.`);
  };

  // Its lock on the row would hold up a renewal on any other connection, and there may be no other.
  let holding: Executor | undefined;
  const transaction: Lease["transaction"] = (inside, options) =>
    db.transaction(async (executor) => {
      await renew(executor);
      holding = executor;
      try {
        const result = await inside(executor);
        await renew(executor);
        return result;
      } finally {
        holding = undefined;
      }
    }, options);

  let renewal: Promise<void> | undefined;
  const timer = setInterval(() => {
    // A failed renewal is made up for by the next; `work` learns of a lost lease from its own call to `renew`.
    renewal ??= renew(holding)
      .catch(() => {})
      .finally(() => (renewal = undefined));
  }, lifetimeMs / RENEWALS_PER_LIFETIME);
  try {
    return await work({ renew, transaction });
  } finally {
    clearInterval(timer);
    await renewal;
    // If this fails the lease runs out by itself, and the outcome of `work` matters more.
    await db.execute(sql`delete from haricot_lease where ${mine}`).catch(() => {});
  }
}
