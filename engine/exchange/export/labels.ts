import type { ResourceModel } from "../../model/model.js";
import { type Caller, SYSTEM } from "../../records/context.js";
import { dataName, fold, qualified, Targets } from "../import/targets.js";
import type { ExportColumn } from "./columns.js";

/** Heads each column with its label. The name follows where an import could take the label for another field. */
export function withLabels(caller: Caller, resource: ResourceModel, columns: readonly ExportColumn[]): ExportColumn[] {
  // Whoever imports the file may see more fields than this caller does.
  const readers = [new Targets(caller, resource), new Targets(SYSTEM, resource)];
  return columns.map((column) => {
    const { name, holdsTitles } = column;
    const own = readers[0]?.all.filter((target) => dataName(target) === name) ?? [];
    // A relation's bare label leaves an import to guess what the column holds, so ids are headed "Owner (id)".
    const label = (own.find((target) => holdsTitles && target.kind === "link" && target.takesTitles) ?? own[0])?.label;
    if (label === undefined) return column;
    const isClear = readers.every((targets) => {
      const found = targets.find(label);
      const namesakes = targets.all.filter((target) => fold(target.label) === fold(label));
      return found?.label === label && [found, ...namesakes].every((target) => dataName(target) === name);
    });
    return { ...column, heading: isClear ? label : qualified(label, name) };
  });
}
