import { DatabaseError } from "../../../db/database-error.js";
import { join, raw, type Sql, sql, sqlText } from "../../../db/sql.js";
import type { Value } from "../../../model/field-type.js";
import type { Context } from "../../context.js";
import { SqlBuilder } from "../../sql/builder.js";
import { chunksByWeight } from "../../sql/chunks.js";
import { whereAll } from "../../sql/where.js";
import type { ReadyWrite } from "../plan/plan.js";
import { isRedirected, noteRedirect, notStored } from "../steps/redirects.js";
import { isGroup, type RowWriter, WRITTEN, writtenQueries } from "../steps/step.js";
import { confirmIds } from "./confirm-ids.js";
import { keptId, keysOfLastInsert, renumberToZero } from "./drawn-ids.js";
import { idOf, insertInto, type NewRow, newRow, newTexts, type Texts } from "./new-row.js";
import { stampNow } from "./stamps.js";

interface RowToInsert {
  readonly write: ReadyWrite;
  readonly stored: Texts;
  readonly given?: Value;
  readonly row: NewRow;
}

/** For ids that the database fills in, and that its INSERT does not return. */
async function insertOneByOne(
  { db }: Context,
  rows: readonly RowToInsert[],
  checksGiven: boolean,
): ReturnType<RowWriter["run"]> {
  const { insertFindingId } = await import("./filled-keys.js");
  const written: ReadyWrite[] = [];
  for (const { write, stored, given, row } of rows) {
    const insert = sql`${insertInto(db.dialect, write.resource, [...row.keys()])} values (${join([...row.values()])})`;
    const text = await insertFindingId(db, write.resource, stored, insert);
    written.push({ ...write, id: keptId(write, checksGiven ? given : undefined, text) });
  }
  return { ids: written.map(({ id }) => id as Value), written, changes: [] };
}

/** Inserts the rows in as few statements as fit. */
const insertGroup: RowWriter["run"] = async (context, group, after) => {
  const { db } = context;
  const { dialect } = db;
  const { resource } = group[0];
  const { key } = resource;
  const stamps = stampNow(resource.fields, "created", "updated");
  const all = group.map((write) => newTexts(write, stamps));
  // Where the INSERT returns nothing, an id that is made of parts is worked out here.
  const joinsIds = key.hasParts && (!dialect.supportsReturning || isRedirected(context, resource));
  const lacksParts =
    joinsIds && !dialect.supportsReturning && all.some((stored) => idOf(resource, stored) === undefined);
  const counted = lacksParts && (await (await import("./database-parts.js")).fillKeyDefaults(db, resource, all));
  const rows = group.map((write, place) => {
    const stored = all[place] as Texts;
    const given = joinsIds ? idOf(resource, stored) : key.hasParts ? undefined : key.idIn(write.values);
    return { write, stored, given, row: newRow(dialect, resource, stored, write.restores) };
  });
  const isFilled = resource.idSource.kind === "database" && key.soleField.databaseDefault;
  const isUnknown = (stored: Texts): boolean => key.fields.some((part) => part !== counted && !stored.has(part));
  if (!dialect.supportsReturning && (isFilled || (lacksParts && all.some(isUnknown))))
    return insertOneByOne(context, rows, isFilled);
  const used = resource.storedFields.filter((field) => rows.some(({ row }) => row.has(field)));
  const fields = used.length > 0 ? used : key.fields;
  const tuples = rows.map(({ row, ...rest }) => {
    const values = fields.map((field) => row.get(field) ?? raw("default"));
    return { ...rest, tuple: sql`(${join(values, ",")})` };
  });
  const builder = new SqlBuilder(dialect);
  const isElsewhere = isRedirected(context, resource);
  if (isElsewhere && rows.some(({ given }) => given === undefined)) throw notStored(resource);
  const returns = dialect.supportsReturning && !isElsewhere;
  // Ids that were given are not asked for: a statement's worth of long ones could be more than the Data API returns.
  const idText = raw(
    isFilled || rows.some(({ given }) => given === undefined) ? builder.id(resource).text : sqlText`''`,
  );
  const statementFor = (values: Sql): Sql => {
    const alias = after && builder.alias();
    const insert = sql`${insertInto(dialect, resource, fields, alias)} values ${values}`;
    if (!after || !alias) return returns ? sql`${insert} returning ${idText} as c0` : insert;
    return sql`with ${writtenQueries(builder, alias, insert, after)} select ${idText} as c0 from ${raw(WRITTEN)}`;
  };

  const written: ReadyWrite[] = [];
  // Numbers follow each other only in a statement that gives none itself.
  const isMixed = counted && rows.some(({ given }) => given !== undefined);
  const partOf = ({ tuple, stored }: (typeof tuples)[number]): Sql =>
    key.format ? sql`${tuple}${(idOf(resource, stored) as string | undefined) ?? ""}` : tuple;
  const isZero = ({ given }: { readonly given?: Value }): boolean =>
    !dialect.supportsReturning && resource.idSource.kind === "database" && (given === 0 || given === "0");
  for (const chunk of isMixed || tuples.some(isZero) ? tuples.map((one) => [one]) : chunksByWeight(tuples, partOf)) {
    const values = chunk.map(({ tuple }) => tuple);
    const { rows: returned, insertId } = await db.execute(statementFor(join(values, ","))).catch((error: unknown) => {
      throw returns && error instanceof DatabaseError && error.details.hasRules
        ? noteRedirect(context, resource)
        : error;
    });
    if (returns && returned.length !== chunk.length) throw noteRedirect(context, resource);
    if (insertId !== undefined && chunk.some(isZero)) await renumberToZero(db, resource, insertId);
    const asksAgain = insertId !== undefined && chunk.length > 1 && chunk[0]?.given === undefined;
    const texts = dialect.supportsReturning
      ? returned.map(([text]) => text)
      : asksAgain
        ? await keysOfLastInsert(db, chunk.length)
        : [insertId];
    for (const [position, { write, stored, given }] of chunk.entries()) {
      const text = texts[position];
      let id = isFilled && typeof text === "string" ? keptId(write, given, text) : given;
      if (typeof text === "string") id ??= counted ? idOf(resource, stored.set(counted, text)) : key.fromText(text);
      if (id === undefined)
        throw new Error(`The database gave the new ${resource.name} no id. Declare @Id({ assigned: true }).`);
      written.push({ ...write, id });
    }
  }
  if (joinsIds && isGroup(written)) written.splice(0, written.length, ...(await confirmIds(context, written)));
  if (isGroup(written)) for (const { done } of after ?? []) await done?.(written);
  return { ids: written.map(({ id }) => id as Value), written, changes: [] };
};

/** MySQL refuses DEFAULT for a column that has none, although a trigger would fill it. Leaving the column out works. */
const insertAlike: RowWriter["run"] = async (context, group, after) => {
  const { existing, storedFields } = group[0].resource;
  if (!existing || context.db.dialect.supportsReturning) return insertGroup(context, group, after);
  const filled = storedFields.filter(({ required, databaseDefault }) => required && databaseDefault);
  const runs: [ReadyWrite, ...ReadyWrite[]][] = [];
  for (const write of group) {
    const run = runs.at(-1);
    if (run && filled.every((field) => run[0].values.has(field) === write.values.has(field))) run.push(write);
    else runs.push([write]);
  }
  const results = [];
  for (const run of runs) results.push(await insertGroup(context, run, after));
  return { ids: results.flatMap(({ ids }) => ids), written: results.flatMap(({ written }) => written), changes: [] };
};

export const INSERT: RowWriter = {
  run: insertAlike,
  toSql: (write) => (builder, alias, onlyIf) => {
    const row = newRow(
      builder.dialect,
      write.resource,
      newTexts(write, stampNow(write.resource.fields, "created", "updated")),
    );
    const into = insertInto(builder.dialect, write.resource, [...row.keys()], alias);
    return sql`${into} select ${join([...row.values()])}${whereAll(...onlyIf)}`;
  },
};
