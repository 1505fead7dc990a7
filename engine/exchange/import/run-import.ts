import { asOwnWork, type Context } from "../../records/context.js";
import { dryRun, inTransaction } from "../../records/transaction.js";
import { namingFailedWrite } from "../../records/write/execute/failed-write.js";
import { RefusedFile } from "../problems.js";
import type { Draft } from "./draft.js";
import { fillFields } from "./fields.js";
import type { Imported } from "./imported.js";
import { fillLinks } from "./links.js";
import { chooseKey, matchRecords } from "./match.js";
import { newDraft, type Prepared } from "./prepare.js";
import { applyDefaults, findOtherProblems } from "./requests.js";
import { checkSuppliedIds, movePastSuppliedIds } from "./sequence.js";
import { checkTotalsRow } from "./totals.js";
import { skippedWarnings } from "./warnings.js";
import { type OnProgress, Writer } from "./writer.js";

/** One message serves better than "Required" on every line. */
function checkNeededColumns(draft: Draft, { table }: Prepared): void {
  const { resource, entries, problems } = draft;
  const first = entries.find(({ id }) => id === undefined);
  if (!first || problems.any) return;
  for (const { name, needsValue, readOnly } of resource.fields) {
    if (!needsValue || readOnly || draft.columnFor(name)) continue;
    const message = `The file has no such column, and a new ${resource.label.toLowerCase()} needs it, as on line ${first.row.line}.`;
    problems.add({ line: table.headerLine, column: name, message });
  }
  if (problems.any) throw problems.refusal();
}

async function attempt(
  context: Context,
  prepared: Prepared,
  isDryRun: boolean,
  onProgress?: OnProgress,
): Promise<Imported> {
  const draft = newDraft(prepared);
  const { entries, problems } = draft;
  const key = chooseKey(context.caller, draft, prepared.targets, prepared.options.key);
  await asOwnWork(context, fillFields(draft));
  await asOwnWork(context, fillLinks(context, draft, { links: prepared.options.links, key }));
  await asOwnWork(context, matchRecords(context, draft, key));
  applyDefaults(draft);
  checkNeededColumns(draft, prepared);
  checkSuppliedIds(draft);
  checkTotalsRow(draft);
  try {
    if (problems.any) throw problems.refusal();
    // A dry run leaves the sequence where it is, unless it has to draw from it.
    const draws = entries.some(({ id, givenId }) => id === undefined && givenId === undefined);
    if (draws) await movePastSuppliedIds(context, draft);
    await new Writer(context, draft).write(onProgress);
    if (!draws && !isDryRun) await movePastSuppliedIds(context, draft);
  } catch (error) {
    if (!(error instanceof RefusedFile)) throw error;
    await asOwnWork(context, findOtherProblems(context.caller, draft, entries));
    throw problems.refusal();
  }
  const created = entries.filter(({ id }) => id === undefined).length;
  const warnings = [...skippedWarnings(prepared.table), ...prepared.table.warnings, ...draft.warnings];
  return { created, updated: entries.length - created, ...(warnings.length > 0 && { warnings }) };
}

/** All or nothing. A dry run does all of it, and then rolls it back. */
export async function runImport(outer: Context, prepared: Prepared, onProgress?: OnProgress): Promise<Imported> {
  if (prepared.problems.any) throw prepared.problems.refusal();
  onProgress?.(0, prepared.table.rows.length);
  const isDryRun = prepared.options.dryRun;
  // The rows are written a chunk at a time, so the search for a failed one has to begin with the first chunk.
  return (isDryRun ? dryRun : inTransaction)(outer, (context) =>
    namingFailedWrite(
      context,
      () => attempt(context, prepared, isDryRun, onProgress),
      (again) => attempt(again, prepared, true),
    ),
  );
}
