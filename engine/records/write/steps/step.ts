// A write is a list of steps. Each can run in a transaction, and may offer the same work as SQL. A write is one
// statement only if every one of its steps does, so a new step is never skipped.
import { join, raw, type Sql, sql, type SqlText, sqlText } from "../../../db/sql.js";
import type { Value } from "../../../model/field-type.js";
import type { Field, ResourceModel } from "../../../model/model.js";
import type { Context, Write } from "../../context.js";
import type { SqlBuilder } from "../../sql/builder.js";
import type { Change } from "../changes/changes.js";
import type { PlannedWrite, ReadyWrite } from "../plan/plan.js";

/** Writes of one action on one resource, each to another record. They share their statements. */
export type Group = readonly [ReadyWrite, ...ReadyWrite[]];

/** In one statement: the locked record as it stood, and the record as it was written. */
export const CURRENT = sqlText`haricot_old`;
export const WRITTEN = sqlText`haricot_written`;

interface Step {
  /** Whether such writes have the step. For a delete, it is asked about each resource that a cascade can reach. */
  covers(resource: ResourceModel, action: Write["action"]): boolean;
}

/** Keeps a promise that spans records, and throws to refuse a write. It has no SQL, and takes one write at a time. */
export interface Guard extends Step {
  readonly stage: "around";
  around<T>(context: Context, write: Write, run: () => Promise<T>): Promise<T>;
  /** For a dry run: the error that the delete of each record would meet. */
  foresee?(context: Context, resource: ResourceModel, ids: readonly Value[]): Promise<(Error | undefined)[]>;
}

export interface BeforeStep extends Step {
  readonly stage: "before";
  /** It looks at the database, and must find every earlier write of the request there. */
  readonly runsAlone?: boolean;
  /** A feature's slow work, which is done before any lock is held. */
  prepare?(context: Context, write: PlannedWrite): Promise<void>;
  /** Checks the values of an input that is no write, such as an action's, and throws to refuse them. */
  checkInput?(context: Context, values: ReadonlyMap<Field, Value>): Promise<void>;
  /** May give the writes back with changes, in the same order. */
  run?(context: Context, group: Group): Promise<readonly ReadyWrite[] | void> | void;
  /** Undefined where this write needs `run`, and `{}` where there is nothing to do. */
  toSql?(context: Context, write: ReadyWrite): BeforeSql | undefined;
}

export interface AfterStep extends Step {
  readonly stage: "after";
  /** The writes have their ids. `changes` is what they have changed so far, for the step to add to or replace. */
  run(context: Context, group: Group, changes: Change[]): Promise<Change[] | void>;
  toSql?(context: Context, group: Group): AfterSql | undefined;
}

/**
 * Is told once of each change to a resource that it covers, side effects included, while the record is locked. It offers no
 * SQL and forbids none: a write that is one statement passes it by, unless another step of its feature objects.
 */
export interface Observer extends Step {
  readonly stage: "observe";
  /** Comes first for a delete, while the records and their related ones are still there. */
  beforeDelete(context: Context, changes: readonly Change[]): Promise<void>;
  observe(context: Context, changes: readonly Change[]): Promise<void>;
}

export type WriteStep = Guard | BeforeStep | AfterStep | Observer;

interface StepSql {
  /** It tests rows that it does not lock. After a wait those would be out of date, so the statement must not wait. */
  readonly readsOtherRows?: boolean;
}

export interface BeforeSql extends StepSql {
  /** A check that needs no database. */
  readonly check?: () => void;
  /** If one is false nothing is written, and `run` gets to say why. */
  readonly onlyIf?: (builder: SqlBuilder, mayWait: boolean) => readonly (Sql | undefined)[];
}

export interface AfterSql extends StepSql {
  /** A further statement over WRITTEN. */
  readonly alongside?: () => Sql;
  /** A text about the written row, which stands at `alias`. */
  readonly returning?: (builder: SqlBuilder, alias: SqlText) => Sql;
  /** Once the statement has run. `returned` is absent where there are many rows, or the response was held back. */
  readonly done?: (written: Group, returned?: string) => Promise<void> | void;
}

/** The step in the middle, which changes the rows. */
export interface RowWriter {
  /** `after` is given to an insert of many rows if all the steps after it have offered their SQL. */
  run(context: Context, group: Group, after?: readonly AfterSql[]): Promise<WrittenRows>;
  /** The INSERT, UPDATE or DELETE, with its table at `alias`. */
  toSql(write: ReadyWrite): ((builder: SqlBuilder, alias: SqlText, onlyIf: readonly Sql[]) => Sql) | undefined;
}

export interface WrittenRows {
  /** Of every write in the group. */
  readonly ids: readonly Value[];
  /** The writes that changed something, each with its id. */
  readonly written: readonly ReadyWrite[];
  readonly changes: Change[];
}

export const isGroup = (writes: readonly ReadyWrite[]): writes is Group => writes.length > 0;

/** Every step's SQL, or undefined as soon as one offers none. */
export function offeredSql<S, Part>(steps: readonly S[], ask: (step: S) => Part | undefined): Part[] | undefined {
  const parts: Part[] = [];
  for (const step of steps) {
    const part = ask(step);
    if (!part) return undefined;
    parts.push(part);
  }
  return parts;
}

/** The column of WRITTEN that holds what the step at this place returns. */
export const returnedName = (place: number): SqlText => sqlText`haricot_returned${place}`;

/** For a WITH clause: `write`, whose table stands at `alias`, and the SQL of the steps after it. */
export function writtenQueries(builder: SqlBuilder, alias: SqlText, write: Sql, after: readonly AfterSql[]): Sql {
  const returned = after.flatMap(({ returning }, place) =>
    returning ? sql`, ${returning(builder, alias)} as ${raw(returnedName(place))}` : [],
  );
  const others = after.flatMap(({ alongside }, place) =>
    alongside ? sql`, haricot_step${raw(place)} as (${alongside()})` : [],
  );
  return sql`${raw(WRITTEN)} as (${write} returning ${raw(alias)}.*${join(returned, "")})${join(others, "")}`;
}
