import { parseValue } from "../../model/field-type.js";
import type { Field } from "../../model/model.js";
import { inTurns } from "../in-turns.js";
import { textOf } from "../read/table.js";
import { converterFor } from "../values/converter.js";
import type { Column } from "./columns.js";
import type { StagedImport } from "./staged.js";

async function fillField(staged: StagedImport, column: Column, field: Field): Promise<void> {
  const { items, resource } = staged;
  const { name, type } = field;
  const cells = items.map(({ row }) => row.cells[column.position]);
  const convert = converterFor(type, cells, staged.values);
  await inTurns(items, (item, position) => {
    const cell = cells[position];
    if (cell === undefined || !staged.problems.hasRoomAt(item.row.line)) return;
    staged.attempt(item, column, () => {
      const value = convert(cell);
      if (field === resource.key.idField) item.givenId = value === null ? undefined : parseValue(type, value);
      // No export shows a password, so an empty one cannot mean "remove it". An empty lock version asks for no check.
      else if (value !== null || !(type.secret || field.stamp === "version")) item.data[name] = value;
    });
  });
}

/** Converts every column but the relations. */
export async function fillFields(staged: StagedImport): Promise<void> {
  for (const column of staged.columns) {
    const { target, position } = column;
    if (target?.kind === "field") await fillField(staged, column, target.field);
    if (target?.kind !== "version") continue;
    for (const item of staged.items) item.version = textOf(item.row.cells[position]).trim() || undefined;
  }
}
