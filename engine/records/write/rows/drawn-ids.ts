// The ids that a database gives to new rows.
import type { Executor } from "../../../db/database.js";
import { raw, sql, sqlText } from "../../../db/sql.js";
import type { Value } from "../../../model/field-type.js";
import { apiError, labelOf, msg } from "../../../model/message.js";
import type { ResourceModel } from "../../../model/model.js";
import { withErrorPath } from "../error-path.js";
import type { ReadyWrite } from "../plan/plan.js";

/** InnoDB hands a plain INSERT all of its keys at once, one step apart. */
export async function keysOfLastInsert(db: Executor, count: number): Promise<string[]> {
  const [[first, step] = []] = await db.query(
    sql`select cast(last_insert_id() as char) as c0, cast(@@auto_increment_increment as char) as c1`,
  );
  return Array.from({ length: count }, (_, position) =>
    String(BigInt(first ?? 0) + BigInt(position) * BigInt(step ?? 1)),
  );
}

/** MySQL takes a given 0 as a request for the next number. The mode that stops that would store DEFAULT as 0 too. */
export async function renumberToZero(db: Executor, { table, key }: ResourceModel, drawn: string): Promise<void> {
  const { column, type } = key.soleField;
  const id = db.dialect.quote(column);
  const update = sqlText`update ${db.dialect.table(table)} set ${id} = 0 where ${id}`;
  await db.execute(sql`${raw(update)} = ${db.dialect.bind(drawn, type.column)}`);
}

/** A trigger may put a key of its own in place of the one that is given. */
export function keptId(write: ReadyWrite, given: Value | undefined, text: string): Value {
  const id = write.resource.key.fromText(text);
  if (given === undefined || given === id) return id;
  const message = msg`key.replaced: The database gives every new ${{ label: labelOf(write.resource) }} an id of its own, so this one cannot keep its id. Create it without one.`;
  throw withErrorPath(write, apiError("CONFLICT", message));
}
