// Checks the uploads that writes name, and notes which records have them.
import { selectList, TEXT } from "../db/own-values.js";
import { join, type Sql, sql, sqlText } from "../db/sql.js";
import { bindStoredName, selectOwnSchema, storedName } from "../db/stored-names.js";
import type { Runtime } from "../http/runtime.js";
import type { Value } from "../model/field-type.js";
import { sizeProblem } from "../model/fields/file.js";
import { isFileKind, isNamedAs, listKinds } from "../model/fields/file-kinds.js";
import { invalidInput, type Message, msg, sentences } from "../model/message.js";
import type { Context } from "../records/context.js";
import { chunksByWeight, chunksOf } from "../records/sql/chunks.js";
import { recordIdOf } from "../records/sql/record-id.js";
import { InvalidWrites } from "../records/write/error-path.js";
import type { ReadyWrite } from "../records/write/plan/plan.js";
import { type Attachment, attachmentsOf } from "./attachments.js";
import { type Content, inspect, UNKNOWN_KIND } from "./detect-kind.js";
import { FILES, hasIdAmong, HOLDERS, keyOf, lockFiles, type StoredFile } from "./file-table.js";
import { allowedFiles, type Named } from "./may-attach.js";
import { IN_A_LIST } from "./tables.js";

const READS_AT_ONCE = 8;
const PROBLEMS_NAMED = 10;

export async function inspectAll(
  storage: Runtime["storage"],
  files: readonly StoredFile[],
): Promise<Map<string, Content | undefined>> {
  const contents = new Map<string, Content | undefined>();
  const waiting = [...files];
  const work = async (): Promise<void> => {
    for (let file = waiting.pop(); file; file = waiting.pop()) {
      const { id, name, size, kind } = file;
      contents.set(id, kind === null ? await inspect(await storage(), keyOf(id), name) : { size, kind });
    }
  };
  await Promise.all(Array.from({ length: READS_AT_ONCE }, work));
  return contents;
}

export function problemIn({ address, rules }: Named, file?: StoredFile, content?: Content): Message | undefined {
  const { name } = address;
  // One error for a file that is missing and for one that is someone else's.
  if (!file) return msg`file.expired: "${{ name }}" is unknown, or has expired. Upload it again.`;
  if (content?.size !== file.size) return msg`file.notArrived: "${{ name }}" has not arrived. Send its bytes first.`;
  const tooLarge = sizeProblem(name, content.size, rules);
  if (tooLarge) return tooLarge;
  if (!rules.kinds || rules.kinds.includes(content.kind)) return undefined;
  const found = content.kind === UNKNOWN_KIND ? msg`file.unknownKind: of no known kind` : content.kind.toUpperCase();
  return msg`file.wrongKind: "${{ name }}" must be ${{ kinds: listKinds(rules.kinds) }}, but its content is ${{ found }}.`;
}

/** Where kinds are declared, a picture named "run.exe" must not reach a disk under that name. */
function downloadName({ address: { name }, rules }: Attachment, kind: string): string {
  return rules.kinds && isFileKind(kind) && !isNamedAs(name, kind) ? `${name}.${kind}` : name;
}

interface Checked {
  readonly id: string;
  readonly kind: string;
  readonly downloadName: string;
}

async function markAttached({ db }: Context, files: readonly Checked[]): Promise<void> {
  const branches = (chunk: readonly Checked[], key: "kind" | "downloadName"): Sql =>
    join(
      chunk.map((file) => sql`when ${file.id} then ${db.dialect.bind(file[key], TEXT)}`),
      " ",
    );
  const partOf = (file: Checked): Sql => sql`${branches([file], "kind")}${branches([file], "downloadName")}${file.id}`;
  for (const chunk of chunksByWeight(files, partOf)) {
    const ids = chunk.map(({ id }) => id);
    await db.execute(sql`update ${FILES} set uploader = null, kind = case id ${branches(chunk, "kind")} end,
      download_name = case id ${branches(chunk, "downloadName")} end where ${hasIdAmong(db, ids)}`);
  }
}

export async function addHolders({ db }: Context, writes: readonly ReadyWrite[]): Promise<void> {
  for (const some of chunksOf(writes.flatMap(attachmentsOf))) {
    const rows = some.flatMap(({ address: { id: file }, resource, field, write }) => [
      { file, table: resource.table, column: field.column, id: recordIdOf(resource.key, write.id as Value) },
      ...(field.type.element ? [{ file, table: { name: IN_A_LIST }, column: field.column, id: "" }] : []),
    ]);
    const columns = ["file_id", "table_name", "column_name", "record_id"] as const;
    const among = (at: 0 | 3, part: "file" | "id"): Sql =>
      db.dialect.among(sqlText`${columns[at]}`, [...new Set(rows.map((row) => row[part]))], TEXT);
    const list = selectList(db, [
      ...columns,
      ...selectOwnSchema(
        db,
        rows.map(({ table }) => table),
      ),
    ]);
    // The files are locked, so nobody else adds these rows meanwhile.
    const known = await db.query(sql`select ${list} from ${HOLDERS} where ${among(0, "file")} and ${among(3, "id")}`);
    const present = new Set(known.map((row) => JSON.stringify(row.slice(0, columns.length))));
    const ownSchema = known[0]?.[columns.length];
    const values: Sql[] = [];
    for (const { file, table, column, id } of rows) {
      const key = JSON.stringify([file, storedName(table, ownSchema), column, id]);
      if (!present.has(key)) values.push(sql`(${file}, ${bindStoredName(db, table)}, ${column}, ${id})`);
      present.add(key);
    }
    for (const chunk of chunksByWeight(values, (row) => row)) {
      await db.execute(sql`insert into ${HOLDERS} (file_id, table_name, column_name, record_id) values ${join(chunk)}`);
    }
  }
}

export function inOneMessage(problems: readonly Message[]): Message {
  const count = problems.length - PROBLEMS_NAMED;
  return sentences(
    ...problems.slice(0, PROBLEMS_NAMED),
    count > 0 && msg`file.moreRefused: Other files refused: ${{ count }}.`,
  );
}

export async function checkUploads(
  context: Context,
  writes: readonly ReadyWrite[],
  storage: Runtime["storage"],
): Promise<void> {
  const byWrite = new Map(writes.map((write) => [write, attachmentsOf(write)]));
  const attachments = [...byWrite.values()].flat();
  const ids = attachments.map(({ address }) => address.id);
  const files = new Map((await lockFiles(context.db, ids)).map((file) => [file.id, file]));
  const allowed = await allowedFiles(context, attachments, files);
  const contents = await inspectAll(storage, [...new Set(allowed.values())]);

  const invalid = new InvalidWrites();
  const checked = new Map<string, Checked>();
  for (const [write, own] of byWrite) {
    const problems = new Map<string, Message[]>();
    for (const attachment of own) {
      const file = allowed.get(attachment);
      const content = file && contents.get(file.id);
      const problem = problemIn(attachment, file, content);
      const { name } = attachment.field;
      if (problem) problems.set(name, [...(problems.get(name) ?? []), problem]);
      else if (content && file.uploader !== null)
        checked.set(file.id, { id: file.id, kind: content.kind, downloadName: downloadName(attachment, content.kind) });
    }
    for (const [name, all] of problems) invalid.add(write, invalidInput({ [name]: inOneMessage(all) }));
  }
  invalid.throwIfAny();
  await markAttached(context, [...checked.values()]);
}
