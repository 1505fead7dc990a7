import type { Message } from "../../model/message.js";
import type { Context } from "../../records/context.js";
import { keyName } from "../../records/plan/unique-keys.js";
import { FILE_LIMITS } from "../limits.js";
import { RefusedFile } from "../problems.js";
import { type Table, textOf } from "../read/table.js";
import { isNumeric } from "../values/conventions.js";
import { type Column, isSecret } from "./columns.js";
import { keysFor } from "./match.js";
import type { Prepared } from "./prepare.js";
import type { Preview, PreviewColumn } from "./preview-shape.js";
import { runImport } from "./run-import.js";
import type { OnProgress } from "./writer.js";

const FIRST_ROWS = 20;
const LONGEST_CELL = 200;

const shortened = (text: string): string => (text.length > LONGEST_CELL ? `${text.slice(0, LONGEST_CELL)}…` : text);

function describeColumn({ header, target, position }: Column, table: Table): PreviewColumn {
  const stored = target?.kind === "field" ? target.field.type.column : undefined;
  const isDate = stored?.kind === "date" || stored?.kind === "timestamp";
  return {
    header,
    field: target?.name ?? null,
    isSecret: target?.kind === "field" ? target.field.type.secret : undefined,
    linksTo: target?.kind === "link" ? target.relation.target.path : undefined,
    isUnnamed: table.header[position]?.trim() ? undefined : true,
    reads: isDate ? stored.kind : stored && isNumeric(stored) ? "number" : undefined,
  };
}

/** A dry run that also says how the file was read. */
export async function previewImport(
  context: Context,
  prepared: Prepared,
  onProgress?: OnProgress,
): Promise<Preview<Message>> {
  const { resource, table, leftOut, columns, targets, options } = prepared;
  const dryRun = { ...prepared, options: { ...options, dryRun: true } };
  const outcome = await runImport(context, dryRun, onProgress).catch((error: unknown) => {
    if (error instanceof RefusedFile) return error;
    throw error;
  });
  const counts = outcome instanceof RefusedFile ? undefined : outcome;
  const { problems = [], unmatched = [] } = outcome instanceof RefusedFile ? outcome : {};
  const marked = new Set([...problems.map(({ line }) => line), ...options.edits.keys()]);
  const shown = table.rows.filter(({ line }, position) => position < FIRST_ROWS || marked.has(line));
  const show = (column: Column, text: string): string => (isSecret(column) ? text && "••••••••" : shortened(text));
  return {
    columns: columns.map((column) => describeColumn(column, table)),
    fields: targets.all.map(({ name, label, kind }) => ({ name, label, readOnly: kind === "readOnly" })),
    keys: keysFor(context.caller, resource).map((key) => ({
      name: keyName(key),
      label: key.map(({ label }) => label).join(" and "),
    })),
    sheets: table.sheets ?? [],
    sheet: table.sheet,
    headerLine: (table.separator ?? table.sheet) === undefined ? undefined : table.headerLine,
    separator: table.separator,
    skipped: table.skipped.slice(0, FILE_LIMITS.problems).map(({ line, texts, looksLikeData }) => ({
      line,
      text: columns.some(isSecret) ? undefined : shortened(texts.join(" | ")),
      looksLikeData,
    })),
    warnings: [...table.warnings, ...(counts?.warnings ?? []).filter(({ column }) => column !== undefined)],
    rows: [...shown, ...leftOut]
      .toSorted((a, b) => a.line - b.line)
      .map(({ line, cells }) => ({
        line,
        isLeftOut: options.edits.get(line) === null || undefined,
        cells: columns.map((one) => show(one, textOf(cells[one.position]))),
      })),
    total: table.rows.length,
    problems,
    unmatched,
    mayHaveMore: problems.length >= FILE_LIMITS.problems,
    counts: counts && { created: counts.created, updated: counts.updated },
  };
}
