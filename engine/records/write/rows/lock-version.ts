// How a lock version rises. The database works it out, so that rows with different versions can share a statement.
import type { Executor } from "../../../db/database.js";
import type { Dialect } from "../../../db/dialects/dialect.js";
import { raw, type Sql, sql, type SqlText, sqlText } from "../../../db/sql.js";
import type { Value } from "../../../model/field-type.js";
import { lockVersionOf } from "../../../model/lookups.js";
import type { Field, ResourceModel } from "../../../model/model.js";
import { SqlBuilder } from "../../sql/builder.js";
import { chunksOf } from "../../sql/chunks.js";

/** After it, a version starts again at 0. */
const largestOf = ({ type }: Field): bigint =>
  type.column.kind === "bigint" ? 2n ** 63n - 1n : BigInt(type.rules.max as number);

function raised(dialect: Dialect, field: Field, old: SqlText): Sql {
  const { type } = field;
  if (type.column.kind !== "timestamp")
    return raw(sqlText`case when ${old} = ${largestOf(field)} then 0 else coalesce(${old}, 0) + 1 end`);
  // The column may keep whole seconds only, and the other application's clock may be ahead.
  const now = dialect.bind(type.toStored(new Date().toISOString()), type.column);
  return sql`coalesce(greatest(${raw(old)} + interval '1' second, ${now}), ${now})`;
}

/** For the SET of an UPDATE whose table stands at `alias`. Empty for a resource with no lock version. */
export function raiseVersion(dialect: Dialect, resource: ResourceModel, alias?: SqlText): Sql[] {
  const field = lockVersionOf(resource);
  if (!field) return [];
  const column = dialect.quote(field.column);
  return [sql`${raw(column)} = ${raised(dialect, field, alias ? sqlText`${alias}.${column}` : column)}`];
}

/** For records that have changed while their rows have not. Takes stored ids. */
export async function raiseVersions(db: Executor, resource: ResourceModel, ids: readonly string[]): Promise<void> {
  const [assignment] = raiseVersion(db.dialect, resource);
  const builder = new SqlBuilder(db.dialect);
  if (!assignment) return;
  for (const chunk of chunksOf(ids))
    await db.execute(
      sql`update ${builder.table(resource)} set ${assignment} where ${builder.id(resource).isAmong(chunk)}`,
    );
}

/** For a deleted record that comes back, so that a copy from before the delete is stale. */
export function versionAfter(field: Field, last: Value | null): Value {
  const { type } = field;
  if (type.column.kind === "timestamp")
    return new Date(Math.max(Date.now(), (Date.parse(last as string) || 0) + 1_000)).toISOString();
  const old = BigInt((last ?? 0) as number | string);
  return type.fromStored(String(old === largestOf(field) ? 0n : old + 1n)) as Value;
}
