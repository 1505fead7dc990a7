// The worker's statements on the table of jobs.
import { randomUUID } from "node:crypto";
import { statementNow } from "../db/clock.js";
import type { Database, Executor, Row } from "../db/database.js";
import { BIGINT, bindNumber, selectList, TEXT } from "../db/own-values.js";
import { empty, join, raw, type Sql, sql, sqlText } from "../db/sql.js";

/** With this many at a time, a claim's result fits the Data API's limits on a row and on a response. */
const MOST_CLAIMED_OVER_HTTP = 32;
const INLINE_BYTES = 12_000;

/** A job that this worker holds. */
export interface Claim {
  readonly id: string;
  readonly name: string;
  readonly owner: string;
  readonly runAt: number;
  /** This attempt included. */
  readonly attempts: number;
  readonly failures: number;
  readonly losses: number;
  readonly traceparent?: string | null;
  /** Undefined where it is too large to have come along. */
  readonly payload: string | null | undefined;
}

const WAS_LOST = sqlText`case when state = 'running' then 1 else 0 end`;
const IS_LARGE = sqlText`octet_length(payload) > ${INLINE_BYTES}`;
const PAYLOAD = [
  sqlText`case when ${IS_LARGE} then 'y' else 'n' end`,
  sqlText`case when ${IS_LARGE} then null else payload end`,
];

function claimOf(name: string, owner: string, row: Row): Claim {
  const [id, runAt, attempts, failures, losses, traceparent, isLarge, payload] = row;
  const counts = { attempts: Number(attempts), failures: Number(failures), losses: Number(losses) };
  return {
    id: String(id),
    name,
    owner,
    runAt: Number(runAt),
    ...counts,
    traceparent,
    payload: isLarge === "y" ? undefined : payload,
  };
}

export class Queue {
  /** `aheadMs` sets the queue's clock forward, for a test of what is due later. */
  constructor(
    private readonly db: Database,
    readonly leaseMs: number,
    private readonly aheadMs = 0,
  ) {}

  get mostClaimed(): number {
    return this.db.maxRowBytes === undefined ? Infinity : MOST_CLAIMED_OVER_HTTP;
  }

  /** That long from now, by the database's clock. */
  time(ms = 0): Sql {
    const offset = Math.round(this.aheadMs + ms);
    const now = raw(statementNow(this.db));
    return offset === 0 ? now : sql`(${now} + ${bindNumber(this.db, offset)})`;
  }

  /** In how many milliseconds the next job of each name is due. A name with none is left out. */
  async survey(names: readonly string[]): Promise<Map<string, number>> {
    const { db } = this;
    const selects = names.map(
      (name, place) => sql`select ${raw(place)} as place,
        (select min(next_at) from haricot_job where name = ${name}) - ${this.time()} as wait`,
    );
    const rows = await db.query(
      sql`select ${selectList(db, ["place", "wait"])} from (${join(selects, " union all ")}) waits where wait is not null`,
    );
    return new Map(rows.map(([place, wait]) => [names[Number(place)] as string, Number(wait)]));
  }

  /** Leases due jobs of one name, the oldest first. `held` are the ids of those that this worker is running. */
  async claim(name: string, count: number, held: readonly string[], onlyId?: string): Promise<Claim[]> {
    const { db } = this;
    const owner = randomUUID();
    const notHeld = held.length > 0 ? sql`and not (${db.dialect.among(sqlText`id`, held, BIGINT)})` : empty;
    const only = onlyId === undefined ? empty : sql`and id = ${bindNumber(db, BigInt(onlyId))}`;
    const due = sql`from haricot_job where name = ${name} and next_at <= ${this.time()} ${notHeld} ${only}
      order by next_at, id limit ${raw(count)} for update skip locked`;
    // MySQL assigns from left to right, so the loss is counted before the state changes.
    const lease = sql`update haricot_job set losses = losses + ${raw(WAS_LOST)}, state = 'running', owner = ${owner},
      attempts = attempts + 1, merge_key = null, started_at = ${this.time()}, next_at = ${this.time(this.leaseMs)}`;
    if (db.dialect.supportsReturning) {
      const columns = selectList(db, ["id", "run_at", "attempts", "failures", "losses", "traceparent", ...PAYLOAD]);
      const { rows } = await db.execute(sql`${lease} where id = any(array(select id ${due})) returning ${columns}`);
      return rows.map((row) => claimOf(name, owner, row));
    }
    const counts = [sqlText`attempts + 1`, sqlText`failures`, sqlText`losses + ${WAS_LOST}`];
    const columns = selectList(db, ["id", "run_at", ...counts, "traceparent", ...PAYLOAD]);
    return db.transaction(
      async (transaction) => {
        const claims = (await transaction.query(sql`select ${columns} ${due}`)).map((row) => claimOf(name, owner, row));
        if (claims.length > 0) await transaction.execute(sql`${lease} where ${this.#among(claims, "id")}`);
        return claims;
      },
      { brief: true },
    );
  }

  async payloadOf(claim: Claim): Promise<string | null> {
    if (claim.payload !== undefined) return claim.payload;
    const [row] = await this.db.query(sql`select payload from haricot_job where ${this.#mine([claim])}`);
    if (!row) throw new Error("The job's lease was lost before it began.");
    return row[0] ?? null;
  }

  /** Extends the leases to at least `ms` from now. Gives those that another worker has taken, or that are gone. */
  async renew(claims: readonly Claim[], ms = this.leaseMs): Promise<Claim[]> {
    const { db } = this;
    const mine = this.#mine(claims);
    const { affected } = await db.execute(
      sql`update haricot_job set next_at = greatest(next_at, ${this.time(ms)}) where ${mine}`,
    );
    if (affected === claims.length) return [];
    const kept = (await db.query(sql`select ${selectList(db, ["id"])} from haricot_job where ${mine}`)).flat();
    return claims.filter(({ id }) => !kept.includes(id));
  }

  /** Gives how many of them were still this worker's, as do the next two. */
  complete(claims: readonly Claim[], erasesPayload: boolean, db: Executor = this.db): Promise<number> {
    const erase = erasesPayload ? sql`, payload = null` : empty;
    return this.#end(
      claims,
      sql`state = 'done', next_at = null, error = null, finished_at = ${this.time()}${erase}`,
      db,
    );
  }

  /** With no `retryInMs`, the job is kept as failed. */
  fail(claim: Claim, error: string, retryInMs?: number): Promise<number> {
    const next =
      retryInMs === undefined
        ? sql`state = 'failed', next_at = null, finished_at = ${this.time()}`
        : sql`state = 'waiting', next_at = ${this.time(retryInMs)}`;
    return this.#end([claim], sql`failures = failures + 1, error = ${error}, ${next}`);
  }

  /** Hands a job back through no fault of its own. */
  release(claim: Claim): Promise<number> {
    return this.#end([claim], sql`state = 'waiting', next_at = ${this.time()}`);
  }

  /** For a database that no other process can have open: whoever held these leases is gone. */
  async expireLeases(): Promise<void> {
    await this.db.execute(sql`update haricot_job set next_at = ${this.time()} where state = 'running'`);
  }

  async #end(claims: readonly Claim[], assignments: Sql, db: Executor = this.db): Promise<number> {
    return (await db.execute(sql`update haricot_job set owner = null, ${assignments} where ${this.#mine(claims)}`))
      .affected;
  }

  #among(claims: readonly Claim[], column: "id" | "owner"): Sql {
    const values = [...new Set(claims.map((claim) => claim[column]))];
    return this.db.dialect.among(sqlText`${column}`, values, column === "id" ? BIGINT : TEXT);
  }

  /** A worker never claims a job that it still holds, so no id can have another of these owners. */
  #mine(claims: readonly Claim[]): Sql {
    return sql`${this.#among(claims, "id")} and ${this.#among(claims, "owner")}`;
  }
}
