import { msg } from "../../model/message.js";
import { isBlank, textOf } from "../read/table.js";
import { isNumeric } from "../values/conventions.js";
import type { StagedImport, ImportItem } from "./staged.js";
import { valueOrNone } from "./lookup.js";

const TOTAL = /^(grand |sub)?(totals?|totale|totaal|sum|summe|gesamt|somme|suma|soma|итого|合计|合計):?$/i;

/** A last row that is called "Total", and adds up a column, would otherwise silently become a record. */
export function checkTotalsRow(staged: StagedImport): void {
  const { items, columns } = staged;
  const last = items.at(-1);
  const name = textOf(last?.row.cells.find((cell) => !isBlank(cell))).trim();
  if (!last || items.length < 3 || last.givenId !== undefined || !TOTAL.test(name)) return;
  const addsUp = columns.some(({ target }) => {
    if (target?.kind !== "field" || !isNumeric(target.field.type.column)) return false;
    const numberIn = ({ data }: ImportItem): number => Number(valueOrNone(target.field, data[target.name]) ?? 0);
    const above = items.slice(0, -1).reduce((sum, item) => sum + numberIn(item), 0);
    return above !== 0 && Math.abs(numberIn(last) - above) < 0.005;
  });
  if (addsUp)
    staged.refuse(last, undefined, msg`row.total: Is the total of the rows above, and no record. Remove the row.`);
}
