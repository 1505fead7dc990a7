// Finds records by their unique values.
import { sql } from "../../db/sql.js";
import { parseValue, unlessInvalid, type Value } from "../../model/field-type.js";
import type { Field, ResourceModel } from "../../model/model.js";
import type { Context, RecordData } from "../../records/context.js";
import { allOf, type Condition } from "../../records/plan/condition.js";
import { idAnd } from "../../records/plan/selection.js";
import { keyText, type UniqueKey } from "../../records/plan/unique-keys.js";
import { project } from "../../records/reading.js";
import { chunksOf } from "../../records/sql/chunks.js";
import { conditionSql } from "../../records/sql/where.js";
import { ImportItem } from "./staged.js";

export function keyTextOf(key: UniqueKey, record: RecordData): string {
  const values = key.map(({ name }) => record[name]);
  return keyText(key, values);
}

/** Undefined for what is no value of the field. Saying why is left to the write. */
export function valueOrNone({ type }: Field, input: unknown): Value | undefined {
  if (input === null || input === undefined || input instanceof ImportItem) return undefined;
  return unlessInvalid(() => parseValue(type, input));
}

/** Undefined unless the item has all of the key. */
export function valuesOf(resource: ResourceModel, key: UniqueKey, item: ImportItem): Value[] | undefined {
  const values = key.map((field) =>
    field === resource.key.idField ? item.givenId : valueOrNone(field, item.data[field.name]),
  );
  return values.includes(undefined) ? undefined : (values as Value[]);
}

/** The ids of the records that have these values, by `keyText`. */
export async function findIds(
  context: Context,
  resource: ResourceModel,
  key: UniqueKey,
  wanted: readonly (readonly Value[])[],
  rows?: Condition,
): Promise<Map<string, Value>> {
  const ids = new Map<string, Value>();
  for (const chunk of chunksOf(wanted)) {
    const parts = key.map((field, position): Condition => {
      return { kind: "in", field, values: [...new Set(chunk.map((values) => values[position] as Value))] };
    });
    const { alias, projection, decode } = project(context, idAnd(resource, key));
    const from = projection.builder.table(resource, alias);
    const where = conditionSql(projection.builder, alias, allOf(...parts, rows) as Condition);
    for (const row of await context.db.query(sql`select ${projection.columns} from ${from} where ${where}`)) {
      const record = decode(row);
      if (record) ids.set(keyTextOf(key, record), record.id as Value);
    }
  }
  return ids;
}
