// What a run has to do: its input and its records, kept until it ends.
import type { Executor } from "../../../db/database.js";
import { bindNumber, ownTable } from "../../../db/own-values.js";
import { join, type Sql, sql, sqlText } from "../../../db/sql.js";
import type { ActionModel } from "../../../model/actions.js";
import { parseValue, toCode } from "../../../model/field-type.js";
import { msg } from "../../../model/message.js";
import type { RecordData } from "../../../records/context.js";
import { chunksByWeight } from "../../../records/sql/chunks.js";
import { appendInPieces, firstPiece } from "../../../records/sql/long-text.js";
import type { StoredTarget } from "../choose.js";
import { takesSecret } from "../kinds.js";
import { PART_TABLE } from "../tables.js";
import { Halt } from "./starter.js";

const PARTS = ownTable(PART_TABLE);
/** Runs that are under way depend on it, so it must not change. */
const PART_SIZE = 1_000;

/** What each field's type stores, by the field's name. */
type StoredInput = Record<string, string | null>;

export const SECRET_NOT_KEPT = msg`run.secretNotKept: Its input holds a secret, which is never stored, so it could not go on after its request. Run it again on the records that are left.`;

const isPart = (db: Executor, id: string, part: number): Sql => sql`run_id = ${id} and part = ${bindNumber(db, part)}`;

/** As it was checked and given its defaults, so that every step of the run gets the same. */
function storedInput({ input: fields }: ActionModel, input: RecordData): StoredInput {
  const entries = fields.flatMap(({ name, type }) => {
    const value = input[name];
    return value === undefined ? [] : [[name, value === null ? null : type.toStored(parseValue(type, value))]];
  });
  return Object.fromEntries(entries) as StoredInput;
}

export async function insertParts(
  db: Executor,
  id: string,
  action: ActionModel,
  input: RecordData,
  targets: readonly StoredTarget[],
): Promise<void> {
  const texts = [JSON.stringify(takesSecret(action) ? null : storedInput(action, input))];
  for (let at = 0; at < targets.length; at += PART_SIZE) texts.push(JSON.stringify(targets.slice(at, at + PART_SIZE)));
  const rows = texts.map((text, part) => sql`(${id}, ${bindNumber(db, part)}, ${firstPiece(text)})`);
  for (const chunk of chunksByWeight(rows, (row) => row))
    await db.execute(sql`insert into ${PARTS} (run_id, part, content) values ${join(chunk)}`);
  for (const [part, text] of texts.entries())
    await appendInPieces(db, PART_TABLE, sqlText`content`, isPart(db, id, part), text);
}

async function readPart<T>(db: Executor, id: string, part: number): Promise<T> {
  const [[text] = []] = await db.query(sql`select content as c0 from ${PARTS} where ${isPart(db, id, part)}`);
  // The run has been stopped just now, and then keeps that state. Otherwise someone has emptied the table.
  if (!text) throw new Halt("failed", msg`run.partsGone: What it had left to do is no longer stored.`);
  return JSON.parse(text) as T;
}

/** For the action as this version declares it. */
export async function readInput(db: Executor, id: string, action: ActionModel): Promise<RecordData> {
  const stored = await readPart<StoredInput | null>(db, id, 0);
  if (!stored) throw new Halt("stopped", SECRET_NOT_KEPT);
  const fields = action.input.filter(({ name }) => Object.hasOwn(stored, name));
  if (fields.length < Object.keys(stored).length || action.input.some((one) => one.required && !fields.includes(one)))
    throw new Halt("failed", msg`run.inputChanged: The action takes other input than when it was started.`);
  return Object.fromEntries(
    fields.map(({ name, type }) => {
      const text = stored[name] ?? null;
      return [name, text === null ? null : toCode(type, type.fromStored(text))];
    }),
  );
}

/** Gives some of the records from a place on, and at least one. */
export type TargetsFrom = (position: number) => Promise<readonly StoredTarget[]>;

export function storedTargets(db: Executor, id: string): TargetsFrom {
  let held: { readonly part: number; readonly targets: StoredTarget[] } | undefined;
  return async (position) => {
    const part = Math.floor(position / PART_SIZE) + 1;
    if (held?.part !== part) held = { part, targets: await readPart<StoredTarget[]>(db, id, part) };
    return held.targets.slice(position % PART_SIZE);
  };
}

export async function deleteParts(db: Executor, id: string): Promise<void> {
  await db.execute(sql`delete from ${PARTS} where run_id = ${id}`);
}
