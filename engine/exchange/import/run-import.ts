import { asOwnWork, type Context } from "../../records/context.js";
import { inTransaction } from "../../records/transaction.js";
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
import { type OnProgress, UnplacedRefusal, Writer } from "./writer.js";

class Rehearsed extends Error {
  constructor(readonly counts: Imported) {
    super();
  }
}

interface Attempt {
  readonly isRehearsal: boolean;
  readonly onProgress?: OnProgress;
  readonly singly?: ReadonlySet<number>;
}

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

async function attempt(context: Context, prepared: Prepared, how: Attempt): Promise<Imported> {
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
    // A rehearsal leaves the sequence where it is, unless it has to draw from it.
    const draws = entries.some(({ id, givenId }) => id === undefined && givenId === undefined);
    if (draws) await movePastSuppliedIds(context, draft);
    await new Writer(context, draft, how.singly).write(how.onProgress);
    if (!draws && !how.isRehearsal) await movePastSuppliedIds(context, draft);
  } catch (error) {
    if (!(error instanceof RefusedFile)) throw error;
    await asOwnWork(context, findOtherProblems(context.caller, draft, entries));
    throw problems.refusal();
  }
  const created = entries.filter(({ id }) => id === undefined).length;
  const warnings = [...skippedWarnings(prepared.table), ...prepared.table.warnings, ...draft.warnings];
  return { created, updated: entries.length - created, ...(warnings.length > 0 && { warnings }) };
}

function inOneTransaction(outer: Context, prepared: Prepared, how: Attempt): Promise<Imported> {
  return inTransaction(outer, async (context) => {
    const { transaction, engine } = context;
    if (transaction && !how.singly) {
      // The pipeline's own search for a refused row would start from a state without the earlier chunks.
      transaction.hasWritten = true;
      transaction.diagnose = async (error) => {
        if (!(error instanceof UnplacedRefusal)) return undefined;
        const apart = { ...outer, db: engine.db, transaction: undefined };
        const again = inOneTransaction(apart, prepared, { isRehearsal: true, singly: error.lines });
        return again
          .catch((found: unknown) => found)
          .then((found) => (found instanceof RefusedFile ? found : undefined));
      };
    }
    const counts = await attempt(context, prepared, how);
    if (how.isRehearsal) throw new Rehearsed(counts);
    return counts;
  });
}

/** All or nothing. A dry run does all of it, and then rolls it back. */
export async function runImport(context: Context, prepared: Prepared, onProgress?: OnProgress): Promise<Imported> {
  if (prepared.problems.any) throw prepared.problems.refusal();
  onProgress?.(0, prepared.table.rows.length);
  try {
    return await inOneTransaction(context, prepared, { isRehearsal: prepared.options.dryRun, onProgress });
  } catch (error) {
    if (error instanceof Rehearsed) return error.counts;
    throw error;
  }
}
