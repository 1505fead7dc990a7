// A plain write, with its checks, its history row and its answer, as a single statement.
import type { Row, WriteResult } from "../../../db/database.js";
import { empty, join, raw, type Sql, sql } from "../../../db/sql.js";
import type { Value } from "../../../model/field-type.js";
import type { Field, ResourceModel } from "../../../model/model.js";
import type { Context, RecordData } from "../../context.js";
import { readById } from "../../get.js";
import { logInStatement } from "../../history/log-changes.js";
import { announce } from "../../history/watchers.js";
import { contentOf, type Selection } from "../../plan/selection.js";
import type { Reading } from "../../reading.js";
import { SqlBuilder } from "../../sql/builder.js";
import { versionSql } from "../../sql/version.js";
import { whereAll } from "../../sql/where.js";
import { isDeadlock } from "../../transaction.js";
import { setClause } from "../rows/assignments.js";
import { keysOf, referrersOf } from "../cascade/referrers.js";
import { caselessKeys } from "../steps/caseless-keys.js";
import { hasHooks } from "../changes/changes.js";
import { explainFailure } from "../conflicts.js";
import { validateRecord } from "../plan/input.js";
import { insertInto, newRow } from "../rows/insert.js";
import { type ReadyWrite, storedValues } from "../plan/plan.js";
import { needsOwnStatement, referenceHolds, referencesOf } from "../steps/references.js";
import { runsAlone } from "../plan/schedule.js";
import { stampNow } from "../rows/stamps.js";
import { lockingTargets } from "../steps/target-locks.js";
import { uploadedFields } from "../steps/uploads.js";

const WRITTEN = "haricot_written";
const OLD = "haricot_old";

/** The rest of a statement does not see what it writes, so the answer must not look back at the written table. */
function looksBack(selection: Selection, written: ResourceModel): boolean {
  if (selection.toMany.length + selection.counts.length > 0 || selection.can) return true;
  return selection.toOne.some(
    ({ relation, where, select }) => relation.target === written || where || looksBack(select, written),
  );
}

/** Nothing else has to change when such a record goes. */
function standsAlone(resource: ResourceModel): boolean {
  const ownsLinks = [...resource.idLists.values()].some(({ owning }) => owning);
  return !ownsLinks && referrersOf(resource).every(({ onDelete }) => onDelete === "refuse");
}

function fits(context: Context, write: ReadyWrite, selection: Selection): boolean {
  const { resource, action, values, links, forbidden, permission, scope } = write;
  if (!context.db.dialect.supportsReturning || hasHooks(resource) || runsAlone(context, write)) return false;
  if (links.size > 0 || forbidden.length > 0 || permission.rows || scope.rows || write.restores) return false;
  // A statement that has waited for the row would still see its links as they were before.
  if (write.versions && resource.idLists.size > 0) return false;
  if (action === "delete") return standsAlone(resource);
  if (referencesOf(write).some((reference) => needsOwnStatement(context.caller, reference))) return false;
  if (action === "create" && uploadedFields(write).length > 0) return false;
  if (looksBack(selection, resource) || caselessKeys(resource).some((field) => values.has(field))) return false;
  return (
    action === "create" ||
    (values.size > 0 && !resource.validate && [...values.keys()].every(({ type }) => !type.secret))
  );
}

function hasVersion(builder: SqlBuilder, alias: string, { versions, scope }: ReadyWrite): Sql | undefined {
  return (
    versions &&
    sql`${versionSql(builder, alias, contentOf(scope))} in (${join(versions.map((version) => sql`${version}`))})`
  );
}

function creating(context: Context, builder: SqlBuilder, write: ReadyWrite): Sql {
  const { dialect } = builder;
  const { resource } = write;
  validateRecord(resource, write);
  const row = newRow(dialect, write);
  if (row.size === 0) row.set(resource.id, raw("default"));
  const [into, values] = [insertInto(dialect, resource, [...row.keys()]), join([...row.values()])];
  const onlyIf = referencesOf(write).map((reference) => referenceHolds(context, builder, reference));
  const source = onlyIf.length === 0 ? sql`values (${values})` : sql`select ${values}${whereAll(...onlyIf)}`;
  return sql`${raw(WRITTEN)} as (${into} ${source} returning *)`;
}

/** Writes only if something differs, so that a write that changes nothing keeps its stamp and its version. */
function updating(context: Context, builder: SqlBuilder, write: ReadyWrite): Sql {
  const { dialect } = builder;
  const { resource } = write;
  const [alias, old] = [builder.alias(), builder.alias()];
  const stored = [...storedValues(write)];
  const differences = stored.map(([field, text]) =>
    dialect.differs(builder.column(alias, field), text, field.type.column),
  );
  const where = whereAll(
    raw(`${builder.column(alias, resource.id)} = ${builder.column(OLD, resource.id)}`),
    sql`(${join(differences, " or ")})`,
    // A record that is sent back whole names the file that it has. Another has to be attached, in steps.
    ...uploadedFields(write).map(
      (field) => sql`${raw(builder.column(alias, field))} = ${builder.bind(field, write.values.get(field) ?? null)}`,
    ),
    hasVersion(builder, alias, write),
    // Only a new target is locked. Waiting for the present one, with the record locked, would deadlock with its delete.
    ...referencesOf(write).map((reference) => {
      const field = resource.members.get(reference.name) as Field;
      const isKept = sql`${raw(builder.column(OLD, field))} = ${builder.bind(field, write.values.get(field) ?? null)}`;
      return sql`case when ${isKept} then true else ${referenceHolds(context, builder, reference)} end`;
    }),
  );
  const assignments = setClause(dialect, [...stored, ...stampNow(resource.fields, "updated")]);
  // Locking first gives the very values that the update replaces, also after a wait for another writer.
  return sql`${raw(OLD)} as (select * from ${builder.table(resource, old)} where ${builder.hasId(old, resource, write.id as Value)} ${raw(dialect.lockForChange)}),
    ${raw(WRITTEN)} as (update ${builder.table(resource, alias)} set ${assignments} from ${raw(OLD)}${where} returning ${raw(alias)}.*)`;
}

/** The statement cannot see a record that comes to refer to this one as it runs, so a foreign key has to refuse that. */
function deleting(_context: Context, builder: SqlBuilder, write: ReadyWrite): Sql {
  const { dialect } = builder;
  const { resource } = write;
  const alias = builder.alias();
  const unreferenced = referrersOf(resource)
    .map(keysOf)
    .map(({ table, toTarget }) => {
      const other = builder.alias();
      const none = raw(
        `not exists (select 1 from ${dialect.table(table)} ${other} where ${other}.${dialect.quote(toTarget)} = ${builder.column(alias, resource.id)})`,
      );
      return sql`${none} and ${dialect.hasRefusingKey(table, toTarget, resource.table)}`;
    });
  const where = whereAll(
    builder.hasId(alias, resource, write.id as Value),
    hasVersion(builder, alias, write),
    ...unreferenced,
  );
  return sql`${raw(WRITTEN)} as (delete from ${builder.table(resource, alias)}${where} returning *)`;
}

const CHANGING = { create: creating, update: updating, delete: deleting };

/** A statement by itself that met a deadlock is left to the steps, which are run again until they pass. */
async function firstRowOf(context: Context, write: ReadyWrite, statement: Sql): Promise<Row | undefined> {
  const run = (): Promise<WriteResult> => context.db.execute(statement);
  try {
    return (await (referencesOf(write).length > 0 ? lockingTargets(context, run) : run())).rows[0];
  } catch (error) {
    if (isDeadlock(error) && !context.transaction) return undefined;
    throw explainFailure(write, error);
  }
}

/** Null when the write needs steps, or when the statement's own conditions kept it from writing: the steps say why. */
export async function tryOneStatement(
  context: Context,
  write: ReadyWrite,
  { selection, alias, projection, decode }: Reading,
): Promise<RecordData | null> {
  if (!fits(context, write, selection)) return null;
  const { db, transaction } = context;
  const { resource } = write;
  const builder = new SqlBuilder(db.dialect);
  const logging = resource.history ? sql`, haricot_logged as (${logInStatement(context, write, WRITTEN, OLD)})` : empty;
  const written = sql`with ${CHANGING[write.action](context, builder, write)}${logging}`;
  const probe = resource.history && context.engine.watchers?.probe;
  const awaitedAt = probe ? projection.add(probe(db)) : -1;
  const answer = sql`select ${projection.columns} from ${raw(`${WRITTEN} ${alias}`)}${projection.joins}`;
  // An answer that is too large would fail the call after the write has happened, so it is held back and read apart.
  const whole =
    db.maxRowBytes === undefined
      ? sql`${written} ${answer}`
      : sql`${written} select answer.*, ${raw(builder.read("w", resource.id))} as id from ${raw(WRITTEN)} w
          left join (${answer}) answer on octet_length(cast(answer.* as text)) < ${raw(String(db.maxRowBytes >> 1))}`;
  if (transaction) transaction.hasWritten = true;
  const row = await firstRowOf(context, write, whole);
  if (!row) return null;
  if (resource.history) announce(context, row[awaitedAt] ? row[awaitedAt] === "y" : undefined);
  const id = (): Value => resource.id.type.fromStored(row.at(-1) ?? "") ?? "";
  return decode(row) ?? (await readById(context, selection, id())) ?? { id: id() };
}
