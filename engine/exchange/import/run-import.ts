import { labelOf, type Message, msg } from "../../model/message.js";
import { followsFromOthers } from "../../model/parts.js";
import { asOwnWork, type Context } from "../../records/context.js";
import { dryRun, inOpenEndedTransaction } from "../../records/transaction.js";
import { namingFailedWrite } from "../../records/write/execute/failed-write.js";
import { RefusedFile } from "../problems.js";
import { columnFor } from "./columns.js";
import { fillFields } from "./fields.js";
import type { Imported } from "./imported.js";
import { fillLinks } from "./links.js";
import { chooseKey, matchRecords } from "./match.js";
import type { Prepared } from "./prepare.js";
import { applyDefaults, findOtherProblems } from "./requests.js";
import { admitSuppliedIds } from "./sequence.js";
import { StagedImport } from "./staged.js";
import { checkTotalsRow } from "./totals.js";
import { dropUnchanged } from "./unchanged.js";
import { skippedWarnings } from "./warnings.js";
import { type OnProgress, Writer } from "./writer.js";

/** One message serves better than "Required" on every line. */
function checkNeededColumns(staged: StagedImport, { table }: Prepared): void {
  const { resource, items, problems } = staged;
  const first = items.find(({ id }) => id === undefined);
  if (!first || problems.any) return;
  const inFile = new Map(resource.fields.filter(({ name }) => columnFor(staged.columns, name)).map((one) => [one, ""]));
  for (const field of resource.fields) {
    const { name, needsValue, readOnly } = field;
    if (!needsValue || readOnly || inFile.has(field) || followsFromOthers(field, inFile)) continue;
    const message = msg`column.missing: The file has no such column, and a new ${{ label: labelOf(resource) }} needs it, as on line ${{ line: first.row.line }}.`;
    problems.add({ line: table.headerLine, column: name, message });
  }
  if (problems.any) throw problems.toError();
}

async function importOnce(
  context: Context,
  prepared: Prepared,
  isDryRun: boolean,
  onProgress?: OnProgress,
): Promise<Imported<Message>> {
  const staged = new StagedImport(context, prepared, chooseKey(context.caller, prepared));
  const { items, problems } = staged;
  await asOwnWork(context, fillFields(staged));
  await asOwnWork(context, fillLinks(staged));
  await asOwnWork(context, matchRecords(staged));
  await asOwnWork(context, dropUnchanged(staged));
  applyDefaults(staged);
  checkNeededColumns(staged, prepared);
  const supplied = await admitSuppliedIds(staged);
  checkTotalsRow(staged);
  try {
    if (problems.any) throw problems.toError();
    // A dry run leaves the sequence where it is, unless it has to draw from it.
    const draws = items.some(({ id, givenId }) => id === undefined && givenId === undefined);
    if (draws) await supplied?.reserve();
    await new Writer(staged).write(onProgress);
    if (!draws && !isDryRun) await supplied?.reserve();
  } catch (error) {
    if (!(error instanceof RefusedFile)) throw error;
    await asOwnWork(context, findOtherProblems(staged));
    throw problems.toError();
  }
  const created = items.filter(({ id }) => id === undefined).length;
  const warnings = [...skippedWarnings(prepared.table), ...prepared.table.warnings, ...staged.warnings];
  return { created, updated: items.length - created, ...(warnings.length > 0 && { warnings }) };
}

/** All or nothing. A dry run does all of it, and then rolls it back. */
export async function runImport(
  outer: Context,
  prepared: Prepared,
  onProgress?: OnProgress,
): Promise<Imported<Message>> {
  if (prepared.problems.any) throw prepared.problems.toError();
  onProgress?.(0, prepared.table.rows.length);
  const isDryRun = prepared.options.dryRun;
  // The rows are written a chunk at a time, so the search for a failed one has to begin with the first chunk.
  return (isDryRun ? dryRun : inOpenEndedTransaction)(outer, (context) =>
    namingFailedWrite(
      context,
      () => importOnce(context, prepared, isDryRun, onProgress),
      (again) => importOnce(again, prepared, true),
    ),
  );
}
