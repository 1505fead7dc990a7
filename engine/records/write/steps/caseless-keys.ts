// Unique fields that ignore case. An existing table's own key may tell "Ada" from "ada", so they are checked here too.
import { createHash } from "node:crypto";
import type { Executor } from "../../../db/database.js";
import { ownTable, TEXT } from "../../../db/own-values.js";
import { join, sql, sqlText } from "../../../db/sql.js";
import { IDEMPOTENCY_TABLE } from "../../tables.js";
import type { Field, ResourceModel } from "../../../model/model.js";
import { tableName } from "../../../model/table-ref.js";
import { asSystem, type Context } from "../../context.js";
import { listRecords } from "../../list.js";
import { everyRecord } from "../../plan/archived.js";
import { chunksOf } from "../../sql/chunks.js";
import { withErrorPath } from "../error-path.js";
import { duplicate } from "../conflicts.js";
import type { BeforeStep, Group } from "./step.js";

function caselessKeys({ indexes }: ResourceModel): Field[] {
  const keys = indexes.flatMap(({ unique, fields }) => (unique && fields.length === 1 ? fields : []));
  return keys.filter(({ type: { column } }) => column.kind === "varchar" && column.ignoreCase);
}

const fold = (value: unknown): string => String(value).toLowerCase();

/** At least as wide as any database's idea of the same text, since too wide only makes a write wait. */
export const foldWidely = (text: string): string =>
  fold(text.normalize("NFKD").replace(/\p{M}/gu, "").toUpperCase()).trimEnd();

/**
 * Locks values that no row has yet, until the transaction ends. Each is inserted as a key and deleted at once: the same
 * insert in another transaction waits for this one. MySQL has no other lock that ends with its transaction.
 */
export async function lockValues(db: Executor, { table, column }: Field, values: readonly string[]): Promise<void> {
  const texts = values.map((value) => JSON.stringify([tableName(table), column, foldWidely(value)]));
  const keys = texts.map((text) => createHash("sha256").update(text).digest("hex"));
  const keyTable = ownTable(IDEMPOTENCY_TABLE);
  for (const chunk of chunksOf([...new Set(keys)].sort())) {
    const rows = chunk.map((key) => sql`(${key},'',0)`);
    await db.execute(sql`insert into ${keyTable} (key_hash, request_hash, expires_at) values ${join(rows, ",")}`);
    await db.execute(sql`delete from ${keyTable} where ${db.dialect.among(sqlText`key_hash`, chunk, TEXT)}`);
  }
}

async function checkCaselessKeys(context: Context, all: Group): Promise<void> {
  const { resource } = all[0];
  for (const field of caselessKeys(resource)) {
    const writes = all.filter(({ values }) => typeof values.get(field) === "string");
    const texts = writes.map(({ values }) => values.get(field) as string);
    await lockValues(context.db, field, texts);
    const taken = new Set<string>();
    for (const chunk of chunksOf(writes)) {
      const filter = {
        [field.name]: { in: chunk.map(({ values }) => values.get(field)) },
        id: { nin: chunk.flatMap(({ id }) => id ?? []) },
      };
      const request = {
        filter,
        archived: everyRecord(resource),
        limit: chunk.length,
        select: { fields: [field.name] },
      };
      const { data } = await listRecords({ ...asSystem(context), responseBytes: undefined }, resource, request);
      for (const record of data) taken.add(fold(record[field.name]));
      for (const write of chunk) {
        const key = fold(write.values.get(field));
        // The database's idea of letter case may be wider than JavaScript's.
        if (taken.has(key) || (chunk.length === 1 && data.length > 0))
          throw withErrorPath(write, duplicate(resource, [field]));
        taken.add(key);
      }
    }
  }
}

export const CHECK_CASELESS_KEYS: BeforeStep = {
  stage: "before",
  covers: (resource, action) => action !== "delete" && caselessKeys(resource).length > 0,
  run: checkCaselessKeys,
  toSql: (_context, { resource, values }) =>
    caselessKeys(resource).some((field) => values.has(field)) ? undefined : {},
};
