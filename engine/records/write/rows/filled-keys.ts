// A key that a trigger or a default fills, on a dialect whose INSERT cannot return it.
import { DatabaseError } from "../../../db/database-error.js";
import type { Executor } from "../../../db/database.js";
import { raw, type Sql, sql } from "../../../db/sql.js";
import { apiError, labelOf, msg } from "../../../model/message.js";
import type { Field, ResourceModel } from "../../../model/model.js";
import { SqlBuilder } from "../../sql/builder.js";
import { whereAll } from "../../sql/where.js";

/** A column keeps a value of these kinds as it is given. */
const KEPT = ["varchar", "enum", "integer", "bigint", "uuid", "date", "boolean"];
const MOST_ALIKE = 10_000;

/** The ids of the rows that have the given values, if there are not too many. */
async function idsOfAlike(
  db: Executor,
  resource: ResourceModel,
  stored: ReadonlyMap<Field, string | null>,
): Promise<string[] | undefined> {
  const builder = new SqlBuilder(db.dialect);
  const alias = builder.alias();
  const tests = [...stored].flatMap(([field, text]) =>
    text !== null &&
    KEPT.includes(field.type.column.kind) &&
    (!field.databaseDefault || (resource.key.hasParts && resource.key.has(field)))
      ? [db.dialect.among(builder.column(alias, field), [text], field.type.column)]
      : [],
  );
  // MariaDB has no need of them, and reads the comment.
  const rows = await db.query(
    sql`select ${raw(builder.id(resource, alias).text)} as c0 from ${builder.table(resource, alias)}${whereAll(sql`/*M! false and */ true`, ...tests)} limit ${raw(MOST_ALIKE + 1)}`,
  );
  return rows.length > MOST_ALIKE ? undefined : rows.map(([id]) => id ?? "");
}

/**
 * Inserts one row, and gives its id as text. MariaDB returns it. On MySQL it is the id that is new among the rows with
 * the given values. Needs a transaction, which an error then rolls back.
 */
export async function insertFindingId(
  db: Executor,
  resource: ResourceModel,
  stored: ReadonlyMap<Field, string | null>,
  insert: Sql,
): Promise<string> {
  const before = await idsOfAlike(db, resource, stored);
  const returning = raw(new SqlBuilder(db.dialect).id(resource).text);
  const { rows } = await db.execute(sql`${insert} /*M! returning ${returning} as c0 */`);
  const returned = rows[0]?.[0];
  if (typeof returned === "string") return returned;
  const known = new Set(before);
  const [id, other] = (before && (await idsOfAlike(db, resource, stored))?.filter((one) => !known.has(one))) ?? [];
  if (other !== undefined) throw new DatabaseError("deadlock", "Two rows with the same values were inserted at once.");
  if (id !== undefined) return id;
  const message = msg`key.notLearnt: MySQL does not tell the id that it gives a new ${{ label: labelOf(resource) }}, and these values do not single the record out. Send values that the table's triggers leave as they are, and that few other records have.`;
  throw apiError("VALIDATION_FAILED", message);
}
