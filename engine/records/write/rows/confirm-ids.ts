import type { Value } from "../../../model/field-type.js";
import { invalidInput, msg } from "../../../model/message.js";
import type { Context } from "../../context.js";
import { idOnly } from "../../plan/selection.js";
import { RecordsById } from "../../read-by-ids.js";
import { readLatest } from "../changes/changes.js";
import { withErrorPath } from "../error-path.js";
import type { ReadyWrite } from "../plan/plan.js";
import type { Group } from "../steps/step.js";

const KEPT_AS_GIVEN = ["integer", "bigint", "boolean", "date"];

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
  const confirmed: ReadyWrite[] = [];
  for (const write of written) {
    const record = found.get(write.id) ?? (await readLatest(context, selection, [write.id as Value]))[0];
    if (!record) {
      const message = msg`key.notKept: The database does not keep this key as it is given. Send it as its columns hold it, such as a time in whole seconds.`;
      const parts = resource.fields.filter((field) => resource.key.has(field) && !field.readOnly);
      throw withErrorPath(write, invalidInput(Object.fromEntries(parts.map(({ name }) => [name, message]))));
    }
    confirmed.push({ ...write, id: record.id as Value });
  }
  return confirmed;
}
