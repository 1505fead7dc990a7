import type { Executor } from "../../../db/database.js";
import type { Dialect } from "../../../db/dialects/dialect.js";
import { join, raw, type Sql, sql } from "../../../db/sql.js";
import type { Value } from "../../../model/field-type.js";
import type { Field, ResourceModel } from "../../../model/model.js";
import { chunksByWeight } from "../../sql/chunks.js";
import { type ReadyWrite, storedValues } from "../plan/plan.js";
import { stampNow } from "./stamps.js";

type NewRow = Map<Field, Sql>;

const WRITTEN = "haricot_written";

export function newRow(
  dialect: Dialect,
  write: ReadyWrite,
  stamps = stampNow(write.resource.fields, "created", "updated"),
): NewRow {
  const { resource } = write;
  const row: NewRow = new Map();
  const stored = storedValues(write);
  for (const [field, text] of stamps) if (!stored.has(field)) stored.set(field, text);
  for (const [field, text] of stored) row.set(field, dialect.bind(text, field.type.column));
  const drawn =
    resource.idSource.kind === "sequence" && !row.has(resource.id) && dialect.nextValue(resource.idSource.sequence);
  return drawn ? row.set(resource.id, drawn) : row;
}

export function insertInto(dialect: Dialect, resource: ResourceModel, fields: readonly Field[]): Sql {
  const overriding = resource.idSource.kind === "database" && fields.includes(resource.id) ? dialect.overridingKey : "";
  const columns = fields.map(({ column }) => dialect.quote(column)).join(", ");
  return raw(`insert into ${dialect.quote(resource.table)} (${columns})${overriding}`);
}

/** InnoDB hands a plain INSERT all of its keys at once, one step apart. */
async function keysOfLastInsert(db: Executor, count: number): Promise<string[]> {
  const [[first, step] = []] = await db.query(
    sql`select cast(last_insert_id() as char) as c0, cast(@@auto_increment_increment as char) as c1`,
  );
  return Array.from({ length: count }, (_, position) =>
    String(BigInt(first ?? 0) + BigInt(position) * BigInt(step ?? 1)),
  );
}

/**
 * Inserts the rows in as few statements as fit, and gives their ids in the same order. `logging` is a statement over
 * the new rows, which then rides on each insert; it needs RETURNING.
 */
export async function insertRows(
  db: Executor,
  resource: ResourceModel,
  writes: readonly ReadyWrite[],
  logging?: (written: string) => Sql,
): Promise<Value[]> {
  const { dialect } = db;
  const { id } = resource;
  const stamps = stampNow(resource.fields, "created", "updated");
  const rows = writes.map((write) => ({ given: write.values.get(id), row: newRow(dialect, write, stamps) }));
  const used = resource.fields.filter((field) => rows.some(({ row }) => row.has(field)));
  const fields = used.length > 0 ? used : [id];
  const tuples = rows.map(({ given, row }) => ({
    given,
    tuple: sql`(${join(
      fields.map((field) => row.get(field) ?? raw("default")),
      ",",
    )})`,
  }));
  // Ids that were given are not asked for: a statement's worth of long ones could be more than the Data API returns.
  const needsIds = rows.some(({ given }) => given === undefined);
  const idText = raw(`${needsIds ? dialect.read(dialect.quote(id.column), id.type.column) : "''"} as c0`);
  const whole = (insert: Sql): Sql => {
    if (!logging) return dialect.supportsReturning ? sql`${insert} returning ${idText}` : insert;
    return sql`with ${raw(WRITTEN)} as (${insert} returning *), haricot_logged as (${logging(WRITTEN)}) select ${idText} from ${raw(WRITTEN)}`;
  };

  const ids: Value[] = [];
  for (const chunk of chunksByWeight(tuples, ({ tuple }) => tuple)) {
    const values = join(
      chunk.map(({ tuple }) => tuple),
      ",",
    );
    const { rows: returned, insertId } = await db.execute(
      whole(sql`${insertInto(dialect, resource, fields)} values ${values}`),
    );
    const asksAgain = insertId !== undefined && chunk.length > 1 && chunk[0]?.given === undefined;
    const texts = dialect.supportsReturning
      ? returned.map(([text]) => text)
      : asksAgain
        ? await keysOfLastInsert(db, chunk.length)
        : [insertId];
    for (const [position, { given }] of chunk.entries()) {
      const text = texts[position] ?? undefined;
      const value = given ?? (text === undefined ? null : id.type.fromStored(text));
      if (value === null)
        throw new Error(`The database gave the new ${resource.name} no id. Declare @Id({ assigned: true }).`);
      ids.push(value);
    }
  }
  return ids;
}
