// Finds records by their unique values.
import { sql } from "../../db/sql.js";
import { InvalidValue, parseValue, type Value } from "../../model/field-type.js";
import type { Field, ResourceModel } from "../../model/model.js";
import type { Context, RecordData } from "../../records/context.js";
import { allOf, type Condition } from "../../records/plan/condition.js";
import { idOnly, type Selection } from "../../records/plan/selection.js";
import { chunksOf } from "../../records/sql/chunks.js";
import { Projection } from "../../records/sql/projection.js";
import { SqlBuilder } from "../../records/sql/builder.js";
import { conditionSql } from "../../records/sql/where.js";
import { ImportItem } from "./staged.js";

/** The fields of the primary key, or of a unique index. */
export type UniqueKey = readonly Field[];

/** The same text for values that the key takes for the same. */
export function keyText(key: UniqueKey, values: readonly unknown[]): string {
  const texts = key.map(({ type: { column } }, position) => {
    const text = String(values[position]);
    return column.kind === "varchar" && column.ignoreCase ? text.toLowerCase() : text;
  });
  return texts.join("\0");
}

export function keyTextOf(key: UniqueKey, record: RecordData): string {
  const values = key.map(({ name }) => record[name]);
  return keyText(key, values);
}

export const withKey = (resource: ResourceModel, key: UniqueKey): Selection => ({
  ...idOnly(resource),
  fields: [...new Set([...resource.key.fields, ...key])],
});

/** Undefined for what is no value of the field. Saying why is left to the write. */
export function valueOrNone({ type }: Field, input: unknown): Value | undefined {
  try {
    return input === null || input === undefined || input instanceof ImportItem ? undefined : parseValue(type, input);
  } catch (error) {
    if (error instanceof InvalidValue) return undefined;
    throw error;
  }
}

/** Undefined unless the item has all of the key. */
export function valuesOf(resource: ResourceModel, key: UniqueKey, item: ImportItem): Value[] | undefined {
  const values = key.map((field) =>
    resource.key.has(field) ? item.givenId : valueOrNone(field, item.data[field.name]),
  );
  return values.includes(undefined) ? undefined : (values as Value[]);
}

/** The ids of the records that have these values, by `keyText`. */
export async function findIds(
  { db }: Context,
  resource: ResourceModel,
  key: UniqueKey,
  wanted: readonly (readonly Value[])[],
  rows?: Condition,
): Promise<Map<string, Value>> {
  const ids = new Map<string, Value>();
  for (const chunk of chunksOf(wanted)) {
    const among = key.map((field, position): Condition => {
      return { kind: "in", field, values: [...new Set(chunk.map((values) => values[position] as Value))] };
    });
    const builder = new SqlBuilder(db.dialect);
    const alias = builder.alias();
    const projection = new Projection(builder);
    const decode = projection.select(withKey(resource, key), alias);
    const where = conditionSql(builder, alias, allOf(...among, rows) as Condition);
    for (const row of await db.query(
      sql`select ${projection.columns} from ${builder.table(resource, alias)} where ${where}`,
    )) {
      const record = decode(row);
      if (record) ids.set(keyTextOf(key, record), record.id as Value);
    }
  }
  return ids;
}
