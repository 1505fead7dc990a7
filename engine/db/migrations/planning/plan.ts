import type { Catalog, LiveTable } from "../../catalog/catalog.js";
import type { Disturbance } from "../../catalog/dependents.js";
import type { Executor } from "../../database.js";
import type { Dialect } from "../../dialects/dialect.js";
import type { TableSpec } from "../../tables.js";
import type { Ddl } from "../ddl/ddl.js";

export type Mode = "start" | "migrate";

/** The order of a migration. Until the renames, statements use the old names; whatever loses data comes late. */
const PHASES = [
  "dropUnfinished",
  "createSchema",
  "buildBefore",
  "release",
  "dropIndex",
  "makeRoom",
  "renameTable",
  "renameColumn",
  "renameIndex",
  "createTable",
  "column",
  "createIndex",
  "dropReplacedIndex",
  "foreignKey",
  "drop",
  "buildAfter",
] as const;
type Phase = (typeof PHASES)[number];

export interface Change {
  /** @example "Add column item.colour" */
  readonly description: string;
  readonly statements: readonly string[];
  readonly losesData?: boolean;
}

/** What a step does to a table that was there before the run. All but "share" keep readers out too. */
export interface Touch {
  readonly table: LiveTable;
  readonly how: "share" | "alter" | Disturbance;
  /** Its live name. */
  readonly column?: string;
  /** Another application's table at the far end of a foreign key, which this user may have no right to lock by itself. */
  readonly farEnd?: boolean;
}

/** A step that runs outside the migration's transaction, while reads and writes go on. */
export interface Online {
  readonly when: "before" | "after";
  /** The name of the index or constraint. */
  readonly builds?: string;
  /** Removes what a failure has left. */
  readonly undo?: string;
  /** The code is correct without it. */
  readonly dispensable?: boolean;
}

export function touching(table: LiveTable | undefined, how: Touch["how"], column?: { readonly name: string }): Touch[] {
  return table ? [{ table, how, column: column?.name }] : [];
}

export interface Step extends Change {
  readonly touches?: readonly Touch[];
  readonly online?: Online;
  /** It tightens or drops something, so any pending data migration runs first. */
  readonly afterData?: boolean;
  /** Asked just before it, since the running code may have filled what the plan found empty. */
  readonly stillHolds?: (db: Executor) => Promise<boolean>;
  /** Work that no fixed statement can do. It runs after the statements. */
  readonly run?: (db: Executor) => Promise<void>;
}

type StepOptions = Omit<Step, "description" | "statements">;

export class Plan {
  /** Why the migration cannot run. */
  readonly problems: string[] = [];
  /** Why it cannot run without --allow-data-loss. */
  readonly losses: string[] = [];
  readonly warnings: string[] = [];
  readonly #steps: { readonly phase: Phase; readonly step: Step }[] = [];

  add(phase: Phase, description: string, statements: readonly string[], more: StepOptions = {}): void {
    this.#steps.push({ phase, step: { description, statements, ...more } });
  }

  get steps(): Step[] {
    return this.#steps.toSorted((a, b) => PHASES.indexOf(a.phase) - PHASES.indexOf(b.phase)).map(({ step }) => step);
  }
}

export interface Policy {
  readonly mode: Mode;
  /** Columns and tables that no class declares are not dropped. */
  readonly keepsUndeclared: boolean;
  /**
   * Data migrations are about to change the rows, so none is held against the classes yet. The steps that are marked
   * `afterData` are only a forecast: they are planned again afterwards.
   */
  readonly awaitsData?: boolean;
}

/** What every part of the planner shares. Planning only ever reads the database. */
export interface Planning extends Policy {
  readonly db: Executor;
  readonly catalog: Catalog;
  readonly ddl: Ddl;
  readonly ownTables: readonly TableSpec[];
  readonly plan: Plan;
  readonly quote: Dialect["quote"];
  readonly quoteTable: Dialect["table"];
}

export const RUN_MIGRATE = "Run `haricot migrate`";

export function countOf(count: number): string {
  return `${count} row${count === 1 ? "" : "s"}`;
}
