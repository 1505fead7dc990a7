// Who may see a file: whoever may read a field that holds it.
import { selectList } from "../db/own-values.js";
import { join, raw, type Sql, sql, sqlText } from "../db/sql.js";
import { addressOf, type FileAddress } from "../model/fields/file-address.js";
import type { Caller, Context } from "../records/context.js";
import { permissionFor, requireScope, scopeAsTarget } from "../records/plan/access.js";
import type { AccessScope } from "../records/plan/access-scope.js";
import { SqlBuilder } from "../records/sql/builder.js";
import { splitByWeight } from "../records/sql/chunks.js";
import type { IdColumns } from "../records/sql/id-columns.js";
import { andCondition, FALSE } from "../records/sql/where.js";
import type { Place } from "./attachments.js";
import { HOLDERS, readFiles, type StoredFile } from "./file-table.js";
import { anyOf, type Files, holdsOneOf, inHistory, isAt, placesOf } from "./holders.js";
import { isConfined, lostInOwnTenant, mayBringBack } from "./replaced.js";
import { holdsAll } from "./write-steps.js";

const MOST_LISTED = 100;
/** For one file, and for all that one statement asks about. The Data API takes 64 KB. */
const [CONDITION_CHARACTERS, STATEMENT_CHARACTERS] = [200, 30_000];

/**
 * Ties a record to the holder `h`. SQL cannot take a composite id apart, and MySQL refuses to compare text of two
 * collations. There the texts are compared, and the holders are listed too, so that the key's index finds them.
 */
async function tieToHolder(context: Context, place: Place, id: IdColumns, files: Files): Promise<Sql> {
  const { db } = context;
  const { key, existing } = place.resource;
  const mayMix = existing && db.dialect.name === "mysql" && key.type.column.kind === "varchar" && !key.format;
  const tie = raw(mayMix ? sqlText`${id.text} collate utf8mb4_bin = h.record_id` : id.equalsText(sqlText`h.record_id`));
  if (!key.format && !mayMix) return tie;
  const rows = await db.query(
    sql`select distinct ${selectList(db, ["record_id"])} from ${HOLDERS} h
      where ${holdsOneOf(context, files)} and ${isAt(db, place)} limit ${raw(MOST_LISTED + 1)}`,
  );
  const ids = rows.map(([text]) => text ?? "");
  if (ids.length > MOST_LISTED || ids.some((text) => key.parse(text) === undefined)) return tie;
  return sql`${tie} and ${ids.length > 0 ? id.isAmong(ids) : FALSE}`;
}

/** A preview has more rows than a row rule, and fewer fields. */
function scopeShowing(caller: Caller, { resource, field }: Place): AccessScope | undefined {
  const own = permissionFor(caller, resource, "read") && requireScope(caller, resource);
  return [scopeAsTarget(caller, resource), own].find((scope) => scope?.canRead(field));
}

/** From FROM on: the holders `h` through which the caller sees one of the files. `withPast` counts replaced files too. */
async function seenAt(
  context: Context,
  builder: SqlBuilder,
  place: Place,
  files: Files,
  withPast: boolean,
): Promise<Sql | undefined> {
  const { db, caller } = context;
  const { resource, field } = place;
  const scope = scopeShowing(caller, place);
  if (!scope) return undefined;
  const alias = builder.alias();
  const reasons = files.map((file) => sql`(h.file_id = ${file.id} and ${holdsAll(builder, alias, field, [file])})`);
  const [read, update] = (withPast && mayBringBack(caller, place)) || [];
  if (read && update)
    reasons.push(
      sql`(${inHistory(context, place)}${andCondition(builder, alias, read.rows)}${andCondition(builder, alias, update.rows)})`,
    );
  const isHolder = await tieToHolder(context, place, builder.id(resource, alias), files);
  return sql`from ${HOLDERS} h join ${builder.table(resource, alias)} on ${isHolder}
    where ${holdsOneOf(context, files)} and ${isAt(db, place)} and ${anyOf(reasons)}${andCondition(builder, alias, scope.rows)}`;
}

/** `hasPast` says of which places the replaced files count. */
export async function isVisible(
  context: Context,
  file: FileAddress,
  hasPast = (_place: Place): boolean => true,
): Promise<Sql> {
  const builder = new SqlBuilder(context.db.dialect);
  const ways: Sql[] = [];
  for (const place of placesOf(context.engine.model)) {
    const seen = await seenAt(context, builder, place, [file], hasPast(place));
    if (seen) ways.push(sql`exists (select 1 ${seen})`);
  }
  return anyOf(ways);
}

/** The file, if the caller may see it. */
export async function findVisible(context: Context, file: FileAddress): Promise<StoredFile | undefined> {
  const { db, engine, caller } = context;
  const find = async (hasPast: (place: Place) => boolean): Promise<StoredFile | undefined> =>
    (
      await readFiles(db, sql`id = ${file.id} and name = ${file.name} and ${await isVisible(context, file, hasPast)}`)
    )[0];
  const found = await find((place) => !isConfined(caller, place));
  if (found) return found;
  const own = new Set<Place["field"]>();
  for (const place of placesOf(engine.model).filter((one) => isConfined(caller, one) && mayBringBack(caller, one)))
    if ((await lostInOwnTenant(context, place, [file])).length > 0) own.add(place.field);
  return own.size > 0 ? find(({ field }) => own.has(field)) : undefined;
}

/** The places where one of the files has been attached. */
async function placesHolding(context: Context, files: Files): Promise<Place[]> {
  const { db, engine } = context;
  const places = placesOf(engine.model);
  if (places.length === 1) return places;
  const flags = places.map((place, at) => sql`max(case when ${isAt(db, place)} then 'y' end) as c${raw(at)}`);
  const [row = []] = await db.query(sql`select ${join(flags)} from ${HOLDERS} h where ${holdsOneOf(context, files)}`);
  return places.filter((_place, at) => row[at] === "y");
}

/** The ids of those of the files that the caller may see. Their names have been checked. */
export async function visibleAmong(context: Context, files: Files): Promise<Set<string>> {
  const { db, caller } = context;
  const [first, second] = files;
  if (!second) return new Set(first && (await findVisible(context, first)) ? [first.id] : []);
  const visible = new Set<string>();
  const unseenOf = (some: Files): Files => some.filter(({ id }) => !visible.has(id));
  async function look(place: Place, some: Files, withPast: boolean): Promise<void> {
    const seen = some.length > 0 && (await seenAt(context, new SqlBuilder(db.dialect), place, some, withPast));
    if (!seen) return;
    for (const [id] of await db.query(sql`select distinct ${selectList(db, ["h.file_id"])} ${seen}`))
      visible.add(id ?? "");
  }
  for (const chunk of splitByWeight(
    files.map((file) => [file, addressOf(file).length + CONDITION_CHARACTERS] as const),
    STATEMENT_CHARACTERS,
  )) {
    for (const place of await placesHolding(context, chunk)) {
      await look(place, unseenOf(chunk), !isConfined(caller, place));
      if (unseenOf(chunk).length > 0 && isConfined(caller, place) && mayBringBack(caller, place))
        await look(place, await lostInOwnTenant(context, place, unseenOf(chunk)), true);
    }
  }
  return visible;
}
