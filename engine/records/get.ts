import { empty, raw, sql, type SqlText, sqlText } from "../db/sql.js";
import type { ApiError } from "../model/errors.js";
import { TextValue, type Value } from "../model/field-type.js";
import { apiError, labelOf, msg } from "../model/message.js";
import type { ResourceModel } from "../model/model.js";
import type { Id } from "../model/record-types.js";
import { quote } from "../model/suggest.js";
import type { Context, RecordData } from "./context.js";
import { requireScope } from "./plan/access.js";
import type { Condition } from "./plan/condition.js";
import type { Selection } from "./plan/selection.js";
import { planReading, project, type Reading } from "./reading.js";
import type { SelectRequest } from "./requests.js";
import { decodeRows } from "./sql/decode-rows.js";
import { andCondition } from "./sql/where.js";

export function notFound(resource: ResourceModel, id: unknown): ApiError {
  const text = id instanceof TextValue ? id.text : typeof id === "object" ? JSON.stringify(id) : String(id as Id);
  const message = msg`record.notFound: There is no ${{ label: labelOf(resource) }} with the id ${{ id: quote(text) }}.`;
  return apiError("NOT_FOUND", message);
}

/** `lock` is a locking clause. */
export function readById(
  context: Context,
  selection: Selection,
  id: Value,
  rows?: Condition,
  lock?: SqlText,
): Promise<RecordData | null> {
  return readOne(context, project(context, selection), id, rows, lock);
}

async function readOne(
  context: Context,
  reading: Reading,
  id: Value,
  rows?: Condition,
  lock?: SqlText,
): Promise<RecordData | null> {
  const { alias, projection, decode } = reading;
  const { resource } = reading.selection;
  const { builder } = projection;
  const where = sql`${builder.hasId(alias, resource, id)}${andCondition(builder, alias, rows)}`;
  const [row] = await context.db.query(
    sql`select ${projection.columns} from ${builder.table(resource, alias)}${projection.joins} where ${where}${lock ? raw(sqlText` ${lock}`) : empty}`,
  );
  if (!row) return null;
  const [record] = await decodeRows(context, projection, [row], (cells) => decode(cells) as RecordData);
  return record ?? null;
}

/** Null for a record that does not exist, and for one that is hidden from the caller. */
export async function getRecord(
  context: Context,
  resource: ResourceModel,
  input: unknown,
  select?: SelectRequest,
): Promise<RecordData | null> {
  const scope = requireScope(context.caller, resource);
  const reading = planReading(context, scope, select);
  const id = resource.key.parse(input);
  return id === undefined ? null : readOne(context, reading, id, scope.rows);
}
