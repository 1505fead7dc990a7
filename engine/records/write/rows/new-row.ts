// The values of a new row, and the start of the statement that inserts it.
import type { Dialect } from "../../../db/dialects/dialect.js";
import { sourceRef } from "../../../db/ids/source-ref.js";
import { joinText, raw, type Sql, sql, type SqlText, sqlText, Untyped } from "../../../db/sql.js";
import type { Value } from "../../../model/field-type.js";
import type { Field, ResourceModel } from "../../../model/model.js";
import { joinTexts } from "../../../model/parts.js";
import { type ReadyWrite, storedValues } from "../plan/plan.js";

export type NewRow = Map<Field, Sql>;

export type Texts = Map<Field, string | null>;

export function newTexts(write: ReadyWrite, stamps: readonly [Field, string][]): Texts {
  const stored = storedValues(write);
  for (const [field, text] of stamps) if (!stored.has(field)) stored.set(field, text);
  return stored;
}

export function idOf({ key }: ResourceModel, stored: Texts): Value | undefined {
  const text = joinTexts(key.idField, (part) => stored.get(part));
  return text === undefined ? undefined : key.fromText(text);
}

export function newRow(dialect: Dialect, resource: ResourceModel, stored: Texts, asStored = false): NewRow {
  const row: NewRow = new Map();
  for (const [field, text] of stored) {
    const { column } = field.type;
    // A cast to jsonb would respell the text, which a column of type json keeps as it is.
    const isVerbatim = asStored && column.kind === "json" && text !== null;
    row.set(field, isVerbatim ? sql`${new Untyped(text)}` : dialect.bind(text, column));
  }
  const { idSource, key } = resource;
  const sequence = idSource.kind === "sequence" && !row.has(key.soleField) && sourceRef(resource);
  const drawn = sequence && dialect.nextValue(sequence);
  return drawn ? row.set(key.soleField, drawn) : row;
}

export function insertInto(dialect: Dialect, resource: ResourceModel, fields: readonly Field[], alias?: SqlText): Sql {
  const { key, idSource } = resource;
  const isCounted = (part: Field): boolean => idSource.kind === "database" || (key.hasParts && part.databaseDefault);
  const givesKey = key.fields.some((part) => isCounted(part) && fields.includes(part));
  // A restore gives an identity column outside the key its number back too.
  const overrides = givesKey || fields.some(({ readOnly, databaseDefault }) => readOnly && databaseDefault);
  const columns = fields.length > 0 ? sqlText` (${joinText(fields.map(({ column }) => dialect.quote(column)))})` : "";
  const table = alias ? sqlText`${dialect.table(resource.table)} as ${alias}` : dialect.table(resource.table);
  return raw(sqlText`insert into ${table}${columns}${overrides ? dialect.overridingKey : ""}`);
}
