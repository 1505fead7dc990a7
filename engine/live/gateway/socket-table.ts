// The rows of the gateway's sockets and their subscriptions.
import { randomUUID } from "node:crypto";
import type { SubscribePayload } from "graphql-ws";
import { sha256 } from "../../auth/public.js";
import type { Database, Executor } from "../../db/database.js";
import { bindNumber, instant, ownTable, readBigint, selectList, TEXT } from "../../db/own-values.js";
import { raw, type Sql, sql, sqlText } from "../../db/sql.js";
import { readHead } from "../../records/history/positions.js";
import { chunksOf } from "../../records/sql/chunks.js";
import type { Operation } from "../sockets/operation.js";
import { SOCKET_TABLE, SUBSCRIPTION_TABLE } from "../tables.js";
import { SOCKET_LIFETIME_MS } from "./gateway.js";

const [SOCKETS, SUBSCRIPTIONS] = [ownTable(SOCKET_TABLE), ownTable(SUBSCRIPTION_TABLE)];

export interface SubscriptionRow {
  readonly id: string;
  readonly socketId: string;
  readonly tokenHash: string | null;
  /** The client's own id for it. */
  readonly name: string;
  readonly request: SubscribePayload;
  readonly position: bigint;
}

const now = (db: Executor): Sql => instant(db, Date.now());

/** The part of a connection that the database holds. */
export class StoredSocket {
  constructor(
    private readonly db: Database,
    readonly id: string,
    private readonly connectedAt = Date.now(),
  ) {}

  async admission(): Promise<{ tokenHash: string | null } | undefined> {
    const { db, id } = this;
    const [row] = await db.query(sql`select ${selectList(db, ["token_hash"])} from ${SOCKETS} where id = ${id}`);
    return row && { tokenHash: row[0] ?? null };
  }

  async count(account: string): Promise<{ all: number; own: number }> {
    const { db } = this;
    const count = (where: Sql): Sql =>
      sql`(select ${readBigint(db, sqlText`count(*)`)} from ${SOCKETS} where expires_at > ${now(db)}${where})`;
    const [row] = await db.query(
      sql`select ${count(raw(""))} as c0, ${count(sql` and account = ${sha256(account)}`)} as c1`,
    );
    return { all: Number(row?.[0]), own: Number(row?.[1]) };
  }

  /** Also clears the rows of sockets whose end was never reported. */
  async admit(account: string, tokenHash: string | null): Promise<void> {
    const { db, id, connectedAt } = this;
    for (const table of [SUBSCRIPTIONS, SOCKETS])
      await db.execute(sql`delete from ${table} where expires_at <= ${now(db)}`);
    await db.execute(sql`insert into ${SOCKETS} (id, account, token_hash, expires_at)
      values (${id}, ${sha256(account)}, ${tokenHash}, ${instant(db, connectedAt + SOCKET_LIFETIME_MS)})`);
  }

  async remove(): Promise<void> {
    await this.db.execute(sql`delete from ${SOCKETS} where id = ${this.id}`);
    await this.db.execute(sql`delete from ${SUBSCRIPTIONS} where socket_id = ${this.id}`);
  }

  head(): Promise<bigint> {
    return readHead(this.db);
  }

  async subscriptionIds(): Promise<string[]> {
    const { db, id } = this;
    const rows = await db.query(sql`select ${selectList(db, ["name"])} from ${SUBSCRIPTIONS} where socket_id = ${id}`);
    return rows.map(([name]) => JSON.parse(name ?? "") as string);
  }

  /** Adds nothing if the socket has gone meanwhile. */
  async subscribe(name: string, { request }: Operation, position: bigint): Promise<void> {
    await this.db.execute(sql`insert into ${SUBSCRIPTIONS} (id, socket_id, name, request, position, expires_at)
      select ${randomUUID()}, id, ${JSON.stringify(name)}, ${JSON.stringify(request)}, ${bindNumber(this.db, position)}, expires_at
      from ${SOCKETS} where id = ${this.id}`);
  }

  async unsubscribe(name: string): Promise<void> {
    const { db, id } = this;
    await db.execute(sql`delete from ${SUBSCRIPTIONS} where socket_id = ${id} and name = ${JSON.stringify(name)}`);
  }
}

export async function readSubscriptions(db: Executor): Promise<SubscriptionRow[]> {
  const columns = selectList(db, ["s.id", "s.socket_id", "c.token_hash", "s.name", "s.request", "s.position"]);
  const rows = await db.query(sql`select ${columns} from ${SUBSCRIPTIONS} s
    join ${SOCKETS} c on c.id = s.socket_id where s.expires_at > ${now(db)} order by s.id`);
  return rows.map(([id, socketId, tokenHash = null, name, request, position]) => ({
    id: id ?? "",
    socketId: socketId ?? "",
    tokenHash,
    name: JSON.parse(name ?? "") as string,
    request: JSON.parse(request ?? "") as SubscribePayload,
    position: BigInt(position ?? 0),
  }));
}

export async function storePosition(db: Executor, ids: readonly string[], position: bigint): Promise<void> {
  for (const chunk of chunksOf(ids)) {
    const which = db.dialect.among(sqlText`id`, chunk, TEXT);
    await db.execute(sql`update ${SUBSCRIPTIONS} set position = ${bindNumber(db, position)} where ${which}`);
  }
}
