// An archived record keeps its unique values. The database would refuse a second one too, but its error would send the
// caller looking for a record that no list shows.
import { type Sql, sql } from "../../../db/sql.js";
import type { ApiError } from "../../../model/errors.js";
import type { Value } from "../../../model/field-type.js";
import { apiError, labelOf, type Message, msg } from "../../../model/message.js";
import type { ResourceModel } from "../../../model/model.js";
import { fieldsOn } from "../../../model/parts.js";
import type { Context, RecordData } from "../../context.js";
import { permissionFor } from "../../plan/access.js";
import type { AccessScope } from "../../plan/access-scope.js";
import { archivedRows } from "../../plan/archived.js";
import { allOf, type Condition } from "../../plan/condition.js";
import { idAnd } from "../../plan/selection.js";
import type { UniqueKey } from "../../plan/unique-keys.js";
import { project } from "../../reading.js";
import type { SqlBuilder } from "../../sql/builder.js";
import { chunksOf } from "../../sql/chunks.js";
import { allRows } from "../../sql/page.js";
import { conditionSql } from "../../sql/where.js";
import { labelsOf, withoutTenant } from "../conflicts.js";
import { withErrorPath } from "../error-path.js";
import type { ReadyWrite } from "../plan/plan.js";
import type { BeforeStep, Group } from "../steps/step.js";

function uniqueKeysOf(resource: ResourceModel): UniqueKey[] {
  const indexed = resource.indexes.flatMap(({ unique, fields }) => (unique ? [fields] : []));
  return resource.idSource.kind === "client" ? [fieldsOn(resource, resource.key.fields), ...indexed] : indexed;
}

/** Only who could find the holder in the list of archived records is told of it. */
export const mayLearnHolder = (scope: AccessScope, key: UniqueKey): boolean =>
  key.every((field) => field.stamp === "tenant" || scope.canRead(field));

const writtenKeys = ({ resource, scope, values }: ReadyWrite): UniqueKey[] =>
  uniqueKeysOf(resource).filter((key) => key.some((field) => values.has(field)) && mayLearnHolder(scope, key));

/** Undefined where one is null, or is left to the database. */
function valuesOf({ values, current }: ReadyWrite, key: UniqueKey): Value[] | undefined {
  const all = key.map((field) => (values.has(field) ? values.get(field) : current?.[field.name]) ?? null);
  return all.includes(null) ? undefined : (all as Value[]);
}

function holders({ resource, rows }: AccessScope, key: UniqueKey, wanted: readonly Value[][]): Condition {
  const parts = key.map((field, at): Condition => ({
    kind: "in",
    field,
    values: wanted.map((one) => one[at] as Value),
  }));
  return allOf(...parts, archivedRows(resource), rows) as Condition;
}

export function heldByArchived(resource: ResourceModel, key: UniqueKey, id: unknown): Message {
  const [label, fields] = [labelOf(resource), labelsOf(withoutTenant(key))];
  return msg`archive.holdsValue: The archived ${{ label }} with the id ${{ id: JSON.stringify(id) }} has the same ${{ fields }}. Unarchive that one, or use another ${{ fields }}.`;
}

function conflict(resource: ResourceModel, key: UniqueKey, holder: RecordData): ApiError {
  const message = heldByArchived(resource, key, holder.id);
  const errors = Object.fromEntries(withoutTenant(key).map(({ name }) => [name, message]));
  return apiError("CONFLICT", message, { errors });
}

async function checkKey(context: Context, group: Group, key: UniqueKey): Promise<void> {
  const { resource, scope } = group[0];
  const written = new Set(group.map(({ id }) => id));
  const all = group.flatMap((write) => {
    const values = key.some((field) => write.values.has(field)) && valuesOf(write, key);
    return values ? [{ write, values }] : [];
  });
  for (const chunk of chunksOf(all)) {
    const { alias, projection, decode } = project(context, idAnd(resource, key));
    const { builder } = projection;
    const wanted = chunk.map(({ values }) => values);
    const where = conditionSql(builder, alias, holders(scope, key, wanted));
    const rows = await context.db.query(
      sql`select ${projection.columns} from ${builder.table(resource, alias)} where ${where}`,
    );
    // One that is written too may be giving its value up.
    for (const holder of rows.map((row) => decode(row) as RecordData).filter(({ id }) => !written.has(id as Value))) {
      const isSame = (values: Value[]): boolean => key.every(({ name }, at) => holder[name] === values[at]);
      // The database may take other spellings for the same, which shows only where one value was asked for.
      const found = chunk.find(({ values }) => chunk.length === 1 || isSame(values));
      if (found) throw withErrorPath(found.write, conflict(resource, key, holder));
    }
  }
}

export const NAME_ARCHIVED_HOLDER: BeforeStep = {
  stage: "before",
  covers: (resource, action) =>
    action !== "delete" && resource.archive !== undefined && uniqueKeysOf(resource).length > 0,
  async run(context, group) {
    const { resource, scope } = group[0];
    if (!permissionFor(context.caller, resource, "read")) return;
    for (const key of uniqueKeysOf(resource)) if (mayLearnHolder(scope, key)) await checkKey(context, group, key);
  },
  toSql(_context, write) {
    const keys = writtenKeys(write);
    // The rest of such a key is known only once the record is read.
    if (write.action === "update" && keys.flat().some((field) => !write.values.has(field))) return undefined;
    const isFree = (builder: SqlBuilder, key: UniqueKey): Sql | undefined => {
      const values = valuesOf(write, key);
      return (
        values && sql`not exists (select 1 ${allRows(builder, write.resource, holders(write.scope, key, [values]))})`
      );
    };
    return { onlyIf: (builder) => keys.map((key) => isFree(builder, key)) };
  },
};
