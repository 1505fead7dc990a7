// A cell that holds what its record does is no change, even where it would be refused or tidied up.
import type { Value } from "../../model/field-type.js";
import type { Field } from "../../model/model.js";
import { isAsRead, PENDING } from "../../records/write/plan/as-read.js";
import { isInDoubt } from "../../records/write/plan/read-value.js";
import { StoredValues } from "../../records/write/plan/stored-values.js";
import { inTurns } from "../in-turns.js";
import { textOf } from "../read/table.js";
import { columnFor } from "./columns.js";
import { ImportItem, type StagedImport } from "./staged.js";

const isText = ({ type, relation }: Field): boolean =>
  !relation && ["varchar", "text", "enum", "uuid"].includes(type.column.kind);

/** Takes such values out of the items that update a record. */
export async function dropUnchanged({ context, resource, columns, items }: StagedImport): Promise<void> {
  const stored = new StoredValues(context);
  const doubts: { item: ImportItem; id: Value; field: Field; text: string }[] = [];
  const updates = items.filter(({ id }) => id !== undefined);
  for (const field of resource.fields) {
    const column = columnFor(columns, field.name);
    await inTurns(column ? updates : [], (item) => {
      const [id, value] = [item.id as Value, item.data[field.name]];
      if (!column || value === undefined || value instanceof ImportItem) return;
      const text = textOf(item.row.cells[column.position]);
      const isTidied = isText(field) && text !== "" && value !== text;
      if ((isTidied || isInDoubt(field, value)) && stored.of(resource, id, field) === PENDING)
        doubts.push({ item, id, field, text });
    });
  }
  await stored.read();
  for (const { item, id, field, text } of doubts) {
    const held = stored.of(resource, id, field);
    if (held === undefined || held === PENDING) continue;
    if ((isText(field) && held === text && text !== "") || isAsRead(field.type, item.data[field.name], held))
      item.data[field.name] = undefined;
  }
}
