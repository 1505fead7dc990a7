// Which files a caller may write to a field. The statements do not grow in number with the files.
import { selectList, TEXT } from "../db/own-values.js";
import { join, type Sql, sql, sqlText } from "../db/sql.js";
import type { Value } from "../model/field-type.js";
import type { Context } from "../records/context.js";
import { chunksByWeight } from "../records/sql/chunks.js";
import { recordIdOf } from "../records/sql/record-id.js";
import type { Attachment } from "./attachments.js";
import { HOLDERS, mayClaim, type StoredFile } from "./file-table.js";
import { inHistory, isAt } from "./holders.js";
import { visibleAmong } from "./visible.js";

const recordOf = ({ resource: { key }, write }: Attachment): string => recordIdOf(key, key.idIn(write.values) as Value);

/** A restore brings back fields that its caller may not be able to read. */
async function onceTheirRecords(context: Context, attachments: readonly Attachment[]): Promise<Attachment[]> {
  const { db } = context;
  const isHolder = (one: Attachment): Sql => sql`(h.file_id = ${one.address.id} and h.record_id = ${recordOf(one)})`;
  const found: Attachment[] = [];
  for (const field of new Set(attachments.map((one) => one.field))) {
    const here = attachments.filter((one) => one.field === field);
    for (const chunk of chunksByWeight(here, (one) => sql`${isHolder(one)} or ${one.address.id}`)) {
      const place = chunk[0] as Attachment;
      const ids = chunk.map(({ address }) => address.id);
      const rows = await db.query(
        sql`select ${selectList(db, ["h.file_id", "h.record_id"])} from ${HOLDERS} h
          where ${db.dialect.among(sqlText`h.file_id`, ids, TEXT)} and (${join(chunk.map(isHolder), " or ")})
          and ${isAt(db, place)} and ${inHistory(context, place)}`,
      );
      const held = new Set(rows.map(([file, record]) => `${file} ${record}`));
      found.push(...chunk.filter((one) => held.has(`${one.address.id} ${recordOf(one)}`)));
    }
  }
  return found;
}

/** An upload that a write names, or an input that is no write. */
export type Named = Pick<Attachment, "field" | "address" | "rules"> & Partial<Attachment>;

/** The file of each attachment that the caller may make. `files` are locked, and by their ids. */
export async function allowedFiles(
  context: Context,
  attachments: readonly Named[],
  files: ReadonlyMap<string, StoredFile>,
): Promise<Map<Named, StoredFile>> {
  const { caller } = context;
  const allowed = new Map<Named, StoredFile>();
  // These are in a record already, or have been.
  const shared = new Map<Named, StoredFile>();
  for (const attachment of attachments) {
    const file = files.get(attachment.address.id);
    if (file?.name !== attachment.address.name) continue;
    if (file.uploader === null) (caller.system ? allowed : shared).set(attachment, file);
    else if (mayClaim(caller, file)) allowed.set(attachment, file);
  }
  const restoring = [...shared.keys()].filter((one): one is Attachment => one.write?.restores === true);
  const restored = new Set<Named>(await onceTheirRecords(context, restoring));
  const others = [...shared].flatMap(([attachment, file]) => (restored.has(attachment) ? [] : [file]));
  const visible = await visibleAmong(context, [...new Set(others)]);
  for (const [attachment, file] of shared)
    if (restored.has(attachment) || visible.has(file.id)) allowed.set(attachment, file);
  return allowed;
}
