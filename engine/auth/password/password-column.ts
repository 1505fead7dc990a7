// What the live password column can take, and what it holds.
import { findTable } from "../../db/catalog/own-schema.js";
import type { Executor } from "../../db/database.js";
import { joinText, raw, sql, sqlText } from "../../db/sql.js";
import type { AccountsModel } from "../../model/accounts-model.js";
import { schemasOf } from "../../model/table-ref.js";
import { NO_PASSWORD } from "./no-password.js";

const SAMPLE_SIZE = 1_000;
const STRONG_STARTS = ["{scrypt", "{bcrypt}", "{argon2", "{pbkdf2", "$2", "$argon2"] as const;

type Start = (typeof STRONG_STARTS)[number] | "{scrypt}";

/** In characters. Infinite where the column sets no limit. */
export async function readPasswordWidth(db: Executor, { users, password }: AccountsModel): Promise<number> {
  const { readCatalog } = await import("../../db/catalog/read-catalog.js");
  const catalog = await readCatalog(db, schemasOf([users.table]));
  const { columnKey } = catalog;
  const type = findTable(catalog, users.table)?.columns.find(
    ({ name }) => columnKey(name) === columnKey(password.column),
  )?.type;
  return (type && "length" in type ? type.length : undefined) ?? Infinity;
}

async function sampleExcept(db: Executor, accounts: AccountsModel, starts: readonly Start[]): Promise<string[]> {
  const { dialect } = db;
  const column = dialect.read(dialect.quote(accounts.password.column), accounts.password.type.column);
  const others = ([...starts, NO_PASSWORD] as const).map((start) => sqlText` and ${column} not like '${start}%'`);
  const from = sqlText`from ${dialect.table(accounts.users.table)} where ${column} <> ''${joinText(others, "")} limit ${SAMPLE_SIZE}`;
  return (await db.query(sql`select ${raw(sqlText`${column} as c0 ${from}`)}`)).map(([stored]) => stored ?? "");
}

/** Up to a thousand values that are not in Haricot's own form. */
export function readOthersHashes(db: Executor, accounts: AccountsModel): Promise<string[]> {
  return sampleExcept(db, accounts, ["{scrypt}"]);
}

/** Up to a thousand values that are of no strong form. */
export function readDoubtfulHashes(db: Executor, accounts: AccountsModel): Promise<string[]> {
  return sampleExcept(db, accounts, STRONG_STARTS);
}
