import type { Value } from "../../../model/field-type.js";
import type { Key } from "../../../model/key.js";
import { invalidInput, msg } from "../../../model/message.js";
import type { Context, RecordData } from "../../context.js";
import { idOnly } from "../../plan/selection.js";
import { RecordsById } from "../../read-by-ids.js";
import { readLatest } from "../changes/changes.js";
import { withErrorPath } from "../error-path.js";
import type { ReadyWrite } from "../plan/plan.js";
import type { Group } from "../steps/step.js";

const KEPT_AS_GIVEN = ["integer", "bigint", "boolean", "date"];

/** MySQL 8 drops the trailing spaces of a `char`, and then tells the two spellings apart. */
function withoutPadding(key: Key, id: Value): Value {
  const parts = key.split(key.toText(id)).map((text) => text.replace(/ +$/, ""));
  return key.fromText(key.format?.join(parts) ?? parts.join());
}

/**
 * Gives new records their ids as the database spells them, where its INSERT does not return them. A column can drop
 * trailing spaces, which names the same record, or round a time, which does not.
 */
export async function confirmIds(context: Context, written: Group): Promise<ReadyWrite[]> {
  const { resource } = written[0];
  if (resource.key.fields.every(({ type }) => KEPT_AS_GIVEN.includes(type.column.kind))) return [...written];
  const selection = idOnly(resource);
  const ids = written.map(({ id }) => id as Value);
  const found = new RecordsById(await readLatest(context, selection, ids), ids);
  const readOne = async (id: Value): Promise<RecordData | undefined> => (await readLatest(context, selection, [id]))[0];
  const confirmed: ReadyWrite[] = [];
  for (const write of written) {
    const id = write.id as Value;
    const record = found.get(id) ?? (await readOne(id)) ?? (await readOne(withoutPadding(resource.key, id)));
    if (!record) {
      const message = msg`key.notKept: The database does not keep this key as it is given. Send it as its columns hold it, such as a time in whole seconds.`;
      const parts = resource.fields.filter((field) => resource.key.has(field) && !field.readOnly);
      throw withErrorPath(write, invalidInput(Object.fromEntries(parts.map(({ name }) => [name, message]))));
    }
    confirmed.push({ ...write, id: record.id as Value });
  }
  return confirmed;
}
