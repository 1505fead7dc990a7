import type { Executor } from "../db/database.js";
import { instant, ownTable, selectList, TEXT } from "../db/own-values.js";
import { raw, type Sql, sql, sqlText } from "../db/sql.js";
import type { FileAddress } from "../model/fields/file-address.js";
import type { Caller } from "../records/context.js";
import { chunksOf } from "../records/sql/chunks.js";
import { FILE_TABLE, HOLDER_TABLE } from "./tables.js";

export const FILES = ownTable(FILE_TABLE);
export const HOLDERS = ownTable(HOLDER_TABLE);

/** How long an upload waits for its bytes to start arriving. */
export const SEND_SECONDS = 60 * 60;
/** How long an upload waits for a write to attach it. */
export const WAIT_MS = 24 * 60 * 60_000;

export interface StoredFile extends FileAddress {
  readonly size: number;
  readonly createdAt: number;
  /** Null once it has been attached. */
  readonly uploader: string | null;
  /** What its content showed it to be when it was attached. */
  readonly kind: string | null;
  readonly downloadName: string;
}

const COLUMNS = ["id", "name", "size", "created_at", "uploader", "kind", "download_name"] as const;
const GUEST = "guest ";

export const keyOf = (id: string): string => `uploads/${id}`;

/** Guests are told apart by network, for their allowance alone. */
export const uploaderOf = ({ user }: Caller, network = ""): string => (user ? `user ${user.id}` : GUEST + network);

/** A guest's upload belongs to whoever knows its id. */
export const mayAttachFirst = (caller: Caller, uploader: string): boolean =>
  caller.system === true || uploader.startsWith(GUEST) || uploader === uploaderOf(caller);

/** Whether an upload is still waiting to be attached, and by this caller. */
export const mayClaim = (caller: Caller, { uploader, createdAt }: StoredFile): boolean =>
  uploader !== null && mayAttachFirst(caller, uploader) && Date.now() < createdAt + WAIT_MS;

export const hasIdAmong = ({ dialect }: Executor, ids: readonly string[]): Sql => dialect.among(sqlText`id`, ids, TEXT);

/** `rest` follows WHERE. */
export async function readFiles(db: Executor, rest: Sql): Promise<StoredFile[]> {
  const rows = await db.query(sql`select ${selectList(db, COLUMNS)} from ${FILES} where ${rest}`);
  return rows.map(([id, name, size, createdAt, uploader = null, kind = null, downloadName]) => ({
    id: id ?? "",
    name: name ?? "",
    size: Number(size),
    createdAt: Number(createdAt),
    uploader,
    kind,
    downloadName: downloadName ?? name ?? "",
  }));
}

/** Attaching and clearing both lock, so a file is never cleared from under a write. */
export async function lockFiles(db: Executor, ids: readonly string[]): Promise<StoredFile[]> {
  const files: StoredFile[] = [];
  for (const chunk of chunksOf([...new Set(ids)].sort())) {
    files.push(...(await readFiles(db, sql`${hasIdAmong(db, chunk)} order by id ${raw(db.dialect.lockForChange)}`)));
  }
  return files;
}

export async function insertFile(db: Executor, address: FileAddress, size: number, uploader: string): Promise<void> {
  const now = Date.now();
  await db.execute(
    sql`insert into ${FILES} (id, name, size, created_at, review_at, uploader)
      values (${address.id}, ${address.name}, ${db.dialect.bind(String(size), { kind: "bigint" })}, ${instant(db, now)}, ${instant(db, now + WAIT_MS)}, ${uploader})`,
  );
}

export async function countWaiting(db: Executor, uploader: string): Promise<number> {
  const [row] = await db.query(
    sql`select ${selectList(db, ["count(*)"])} from ${FILES}
      where uploader = ${uploader} and created_at > ${instant(db, Date.now() - WAIT_MS)}`,
  );
  return Number(row?.[0]);
}
