import { readOutline } from "../../../db/catalog/outline.js";
import { findTable } from "../../../db/catalog/own-schema.js";
import type { Executor } from "../../../db/database.js";
import type { Field, ResourceModel } from "../../../model/model.js";

/** The fields whose columns the database works out, and refuses a value for. Only the catalog tells which they are. */
export async function generatedFields(db: Executor, { storedFields, table, key }: ResourceModel): Promise<Field[]> {
  const filled = storedFields.filter((field) => field.readOnly && field.databaseDefault && !key.has(field));
  if (filled.length === 0) return [];
  const outline = await readOutline(db, [table]);
  const generated = (findTable(outline, table)?.columns ?? []).filter(({ computed }) => computed);
  return filled.filter(({ column }) =>
    generated.some(({ name }) => outline.columnKey(name) === outline.columnKey(column)),
  );
}
