// Decides from the history whether a run may put its schema in force, before anything is planned.
import { SetupError } from "../../model/errors.js";
import { isSameTable, type TableRef } from "../../model/table-ref.js";
import type { Catalog } from "../catalog/catalog.js";
import { findTable } from "../catalog/own-schema.js";
import type { Executor } from "../database.js";
import type { TableSpec } from "../tables.js";
import { fingerprintOf } from "./fingerprint.js";
import { findMisfits, type Misfit } from "./fit.js";
import { historyOf } from "./history.js";
import { formerNamesError, misfitError, servingNotice, UNDONE_NOTICE } from "./newer-schema.js";
import { isSystemTable, ownsTable } from "./ownership.js";
import { type Mode, RUN_MIGRATE } from "./planning/plan.js";
import type { PlanRequest } from "./planning/plan-migration.js";
import { describeMove, formerNamesNote, movesOf, readRenames, withMovesReversed } from "./renames.js";
import {
  elsewhereNote,
  GO_BACK,
  type History,
  HISTORY_TABLE,
  isBehind,
  ownTablesNote,
  PUT_IN_FORCE,
} from "./standing.js";

export interface Intent {
  /** "start" never loses data, never goes back, and never alters a table that Haricot did not create. */
  readonly mode: Mode;
  /** Haricot's own tables. */
  readonly systemTables: readonly TableSpec[];
  /** Those that come and go with a feature, whether this application has them among `systemTables` or not. */
  readonly optionalTables?: readonly TableSpec[];
  /** For a start after an edit, which may well undo the one before: these classes are the newest, whatever they say. */
  readonly followsEdits?: boolean;
  /** Columns and tables that no class declares stay, as they do at a start. */
  readonly keepUndeclared?: boolean;
  /** For a rollback, which must not fail: a superseded schema changes nothing, and only warns if it does not fit. */
  readonly skipIfSuperseded?: boolean;
}

export interface Course {
  readonly fingerprint: string;
  readonly history: History;
  /** Whether this schema is in force after the run. Otherwise the application's tables are left as they are. */
  readonly inForce: boolean;
  /** Whether this code can work with the tables after the run. */
  readonly fits: boolean;
  readonly request: PlanRequest;
  /** For the history. */
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
  readonly notice?: { readonly level: "info" | "warn"; readonly message: string };
  readonly error?: SetupError;
}

/** None of the application's tables is there. Whatever the history says, there is no newer schema to take back. */
export function isEmptied({ tables: lives, tableKey }: Catalog, tables: readonly TableRef[]): boolean {
  const isDeclared = (live: TableRef): boolean => tables.some((table) => isSameTable(table, live, tableKey));
  return !lives.some((live) => !isSystemTable(live.name) && (ownsTable(live) || isDeclared(live)));
}

/** A rollback puts the old code back in any case, so this warns of what will fail, and refuses nothing. */
function rolledBack(course: Course, misfits: readonly Misfit[]): Course {
  const warnings = misfits.filter(({ kind }) => kind === "missing").map(({ reason }) => `${reason} ${RUN_MIGRATE}.`);
  const others = misfits.filter(({ kind }) => kind !== "missing").map(({ reason }) => reason);
  const message = ["A later schema has superseded this one, so the database is left as it is.", ...others].join(" ");
  const level = others.length > 0 ? "warn" : "info";
  return { ...course, warnings, fits: warnings.length === 0, notice: { level, message } };
}

export async function chooseCourse(
  db: Executor,
  catalog: Catalog,
  tables: TableSpec[],
  intent: Intent,
): Promise<Course> {
  const { mode, systemTables, followsEdits = false, keepUndeclared = false, skipIfSuperseded = false } = intent;
  const ownTables = [HISTORY_TABLE, ...systemTables];
  const { optionalTables = [] } = intent;
  // It stands for the release, so switching a feature on or off makes no version newer than another.
  const ownFingerprint = fingerprintOf([...new Set([...ownTables, ...optionalTables])]);
  const fingerprint = fingerprintOf(tables);
  const history = await historyOf(db, catalog, fingerprint, ownFingerprint);
  const { standing } = history;
  const deliberate = !skipIfSuperseded && (mode === "migrate" || followsEdits);
  const inForce = deliberate || !isBehind(history) || isEmptied(catalog, tables);
  const ownInForce = deliberate || history.ownTables !== "superseded";

  const known = standing !== "new";
  const renames = history.inForce === undefined || (!known && deliberate) ? [] : await readRenames(db, catalog);
  const moves = movesOf(tables, catalog, renames, known ? { fingerprint, firstId: history.firstId } : undefined);
  // A start only finishes what a killed run had begun to take back.
  const reversed = known && (deliberate || !history.outranked) ? moves : [];
  // An earlier release may be the first to use a feature.
  const isWanting = (table: TableSpec): boolean => optionalTables.includes(table) && !findTable(catalog, table);
  const ownSpecs = ownInForce ? ownTables : ownTables.filter(isWanting);
  const leftAlone = [...ownTables.filter((table) => !ownSpecs.includes(table)), ...(inForce ? [] : tables)];
  const misfits = await findMisfits(db, leftAlone, () => standing);
  const reasons = [...misfits.map(({ reason }) => reason), ...(inForce ? [] : moves.map(describeMove))];
  const fits = reasons.length === 0;

  const goesBack = history.outranked && (deliberate || isBehind(history));
  const entry = goesBack ? GO_BACK : standing === "current" ? undefined : PUT_IN_FORCE;
  const notes = [
    inForce && entry,
    inForce && entry && formerNamesNote(tables),
    inForce && entry && elsewhereNote(tables),
    fits && ownInForce && history.ownTables !== "current" && ownTablesNote(ownFingerprint),
  ];
  const course: Course = {
    fingerprint,
    history,
    inForce,
    fits,
    request: {
      specs: [...(fits ? ownSpecs : []), ...(inForce ? withMovesReversed(tables, reversed) : [])],
      systemOnly: !inForce,
      moves: reversed,
      systemTables,
      mode,
      keepsUndeclared: mode === "start" || keepUndeclared,
    },
    notes: notes.filter((note) => typeof note === "string"),
    warnings: [],
  };

  if (!inForce && skipIfSuperseded) return rolledBack(course, misfits);
  if (!fits) return { ...course, error: misfitError(standing, reasons) };
  if (!inForce) return { ...course, warnings: [servingNotice(standing)] };
  if (!known && moves.length > 0) return { ...course, error: formerNamesError(moves) };
  return standing === "undone" ? { ...course, notice: { level: "warn", message: UNDONE_NOTICE } } : course;
}
