// The rows of the gateway's sockets and their subscriptions.
import { randomUUID } from "node:crypto";
import type { SubscribePayload } from "graphql-ws";
import { sha256 } from "../../auth/public.js";
import type { Executor } from "../../db/database.js";
import { bindNumber, instant, ownTable, readBigint, selectList, TEXT } from "../../db/own-values.js";
import { raw, type Sql, sql, sqlText } from "../../db/sql.js";
import { chunksOf } from "../../records/sql/chunks.js";
import { SOCKET_TABLE, SUBSCRIPTION_TABLE } from "../tables.js";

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

export class SocketTable {
  constructor(private readonly db: Executor) {}

  async find(id: string): Promise<{ tokenHash: string | null } | undefined> {
    const [row] = await this.db.query(
      sql`select ${selectList(this.db, ["token_hash"])} from ${SOCKETS} where id = ${id}`,
    );
    return row && { tokenHash: row[0] ?? null };
  }

  async count(account: string): Promise<{ all: number; own: number }> {
    const { db } = this;
    const count = (where: Sql): Sql =>
      sql`(select ${readBigint(db, sqlText`count(*)`)} from ${SOCKETS} where expires_at > ${this.#now}${where})`;
    const [row] = await db.query(
      sql`select ${count(raw(""))} as c0, ${count(sql` and account = ${sha256(account)}`)} as c1`,
    );
    return { all: Number(row?.[0]), own: Number(row?.[1]) };
  }

  /** Also clears the rows of sockets whose end was never reported. */
  async add(id: string, account: string, tokenHash: string | null, expiresAt: number): Promise<void> {
    const { db } = this;
    for (const table of [SUBSCRIPTIONS, SOCKETS])
      await db.execute(sql`delete from ${table} where expires_at <= ${this.#now}`);
    await db.execute(sql`insert into ${SOCKETS} (id, account, token_hash, expires_at)
      values (${id}, ${sha256(account)}, ${tokenHash}, ${instant(db, expiresAt)})`);
  }

  async remove(id: string): Promise<void> {
    await this.db.execute(sql`delete from ${SOCKETS} where id = ${id}`);
    await this.db.execute(sql`delete from ${SUBSCRIPTIONS} where socket_id = ${id}`);
  }

  async namesOn(socketId: string): Promise<string[]> {
    const { db } = this;
    const rows = await db.query(
      sql`select ${selectList(db, ["name"])} from ${SUBSCRIPTIONS} where socket_id = ${socketId}`,
    );
    return rows.map(([name]) => JSON.parse(name ?? "") as string);
  }

  /** Adds nothing if the socket has gone meanwhile. */
  async subscribe(socketId: string, name: string, request: SubscribePayload, position: bigint): Promise<void> {
    await this.db.execute(sql`insert into ${SUBSCRIPTIONS} (id, socket_id, name, request, position, expires_at)
      select ${randomUUID()}, id, ${JSON.stringify(name)}, ${JSON.stringify(request)}, ${bindNumber(this.db, position)}, expires_at
      from ${SOCKETS} where id = ${socketId}`);
  }

  async unsubscribe(socketId: string, name: string): Promise<void> {
    await this.db.execute(
      sql`delete from ${SUBSCRIPTIONS} where socket_id = ${socketId} and name = ${JSON.stringify(name)}`,
    );
  }

  async subscriptions(): Promise<SubscriptionRow[]> {
    const columns = selectList(this.db, ["s.id", "s.socket_id", "c.token_hash", "s.name", "s.request", "s.position"]);
    const rows = await this.db.query(sql`select ${columns} from ${SUBSCRIPTIONS} s
      join ${SOCKETS} c on c.id = s.socket_id where s.expires_at > ${this.#now} order by s.id`);
    return rows.map(([id, socketId, tokenHash = null, name, request, position]) => ({
      id: id ?? "",
      socketId: socketId ?? "",
      tokenHash,
      name: JSON.parse(name ?? "") as string,
      request: JSON.parse(request ?? "") as SubscribePayload,
      position: BigInt(position ?? 0),
    }));
  }

  async advance(ids: readonly string[], position: bigint): Promise<void> {
    const { db } = this;
    for (const chunk of chunksOf(ids)) {
      const which = db.dialect.among(sqlText`id`, chunk, TEXT);
      await db.execute(sql`update ${SUBSCRIPTIONS} set position = ${bindNumber(this.db, position)} where ${which}`);
    }
  }

  get #now(): Sql {
    return instant(this.db, Date.now());
  }
}
