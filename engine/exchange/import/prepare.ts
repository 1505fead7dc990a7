// All of an import that needs no database.
import { msg } from "../../model/message.js";
import type { ResourceModel } from "../../model/model.js";
import { quote } from "../../model/suggest.js";
import type { Caller } from "../../records/context.js";
import { permissionFor, requirePermission } from "../../records/plan/access.js";
import { Problems, unreadable } from "../problems.js";
import { readTable } from "../read/read-table.js";
import type { Row, Table } from "../read/table.js";
import { chosenFor, type Column, mapColumns, namedColumns } from "./columns.js";
import type { ImportOptions } from "./options.js";
import { Targets } from "./targets.js";
import { headerWarnings } from "./warnings.js";

export interface Prepared {
  readonly resource: ResourceModel;
  readonly options: ImportOptions;
  readonly table: Table;
  /** The rows that an edit takes out of the table. */
  readonly leftOut: readonly Row[];
  readonly targets: Targets;
  readonly columns: readonly Column[];
  /** What is wrong with the columns. */
  readonly problems: Problems;
}

/** A caller who may write nothing is told so before their file is read. */
export function requireImporter(caller: Caller, resource: ResourceModel): void {
  if (!permissionFor(caller, resource, "update")) requirePermission(caller, resource, "create");
}

function applyEdits(table: Table, options: ImportOptions): void {
  if (options.edits.size === 0) return;
  const columns = namedColumns(table);
  for (const { line, cells } of table.rows) {
    const edits = options.edits.get(line);
    if (edits) for (const { header, position } of columns) cells[position] = edits.get(header) ?? cells[position];
  }
}

export async function prepareImport(
  caller: Caller,
  resource: ResourceModel,
  file: Uint8Array,
  options: ImportOptions,
): Promise<Prepared> {
  requireImporter(caller, resource);
  const targets = new Targets(caller, resource);
  const isKnown = (name: string): boolean =>
    (targets.find(name) ?? chosenFor(options.columns, name.trim())) !== undefined;
  const whole = await readTable(file, options, isKnown);
  const warnings = [...(options.headerRow === undefined ? headerWarnings(whole, targets) : []), ...whole.warnings];
  const table = { ...whole, warnings, rows: whole.rows.filter(({ line }) => options.edits.get(line) !== null) };
  const leftOut = whole.rows.filter(({ line }) => options.edits.get(line) === null);
  // First, since emptying a stray cell does away with its column.
  applyEdits(table, options);
  const problems = new Problems();
  const columns = mapColumns(table, targets, options.columns, problems);
  if (columns.length === 0 && table.sheet !== undefined)
    throw unreadable(msg`sheet.empty: The sheet ${{ sheet: quote(table.sheet) }} is empty.`);
  if (table.rivals?.length) {
    const names = [table.sheet ?? "", ...table.rivals].map(quote).join(", ");
    const message = msg`sheet.rivals: The sheets ${{ names }} fit alike. Choose one with the option sheet.`;
    problems.add({ line: table.headerLine, message });
  }
  if (!problems.any && table.rows.length > 0 && !columns.some(({ target }) => target?.kind.match(/field|link/))) {
    problems.add({ line: table.headerLine, message: msg`column.noneWritable: No column is left that can be written.` });
  }
  return { resource, options, table, leftOut, targets, columns, problems };
}
