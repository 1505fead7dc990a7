// Whether code can work with the tables as they are. A start on a newer schema and the deep health check both ask.
import type { Model } from "../../model/model.js";
import { tableName } from "../../model/table-ref.js";
import { type Outline, type OutlineTable, readOutline } from "../catalog/outline.js";
import { findTable, type Naming } from "../catalog/own-schema.js";
import type { Executor } from "../database.js";
import type { TableSpec } from "../tables.js";
import { fingerprintOf } from "./fingerprint.js";
import { specsAsInCatalog } from "./other-schemas.js";
import { ownsColumn, ownsTable } from "./ownership.js";
import { serves } from "./planning/compare-types.js";
import { readHistory, type Standing } from "./standing.js";
import { wantedTables } from "./wanted-tables.js";

export interface Misfit {
  /** Without a unique key no statement fails, but duplicates get in. */
  readonly kind: "missing" | "required" | "type" | "uniqueKey";
  readonly reason: string;
}

const lacks = (name: string): Misfit => ({
  kind: "missing",
  reason: `This code needs ${name}, which the database does not have.`,
});

function misfitsOf({ columnKey }: Outline, spec: TableSpec, live: OutlineTable): Misfit[] {
  const lives = new Map(live.columns.map((column) => [columnKey(column.name), column]));
  const path = (column: string): string => `${tableName(spec)}.${column}`;
  const misfits = spec.columns.filter(({ name }) => !lives.has(columnKey(name))).map(({ name }) => lacks(path(name)));
  // Another application's table may always have differed in the ways below, and a start warns of them.
  if (spec.existing || !ownsTable({ ...live, view: spec.view ?? false })) return misfits;

  const add = (kind: Misfit["kind"], reason: string): number => misfits.push({ kind, reason });
  const own = new Set(live.columns.filter(ownsColumn).map(({ name }) => columnKey(name)));
  for (const column of live.columns.filter(ownsColumn)) {
    const declared = spec.columns.find(({ name }) => columnKey(name) === columnKey(column.name));
    if (!declared && column.needsValue)
      add("required", `${path(column.name)} needs a value, and this code gives it none.`);
    // A foreign key is stored as its target is.
    if (declared && !declared.references && !serves(column.type, declared.type))
      add("type", `${path(column.name)} has a type that cannot hold this code's ${declared.type.kind}.`);
  }
  for (const { columns } of spec.indexes.filter(({ unique }) => unique)) {
    const keys = columns.map(columnKey);
    const isKept = live.uniqueKeys.some((key) => key.every((name) => keys.includes(columnKey(name))));
    if (isKept || !keys.every((key) => own.has(key))) continue;
    add("uniqueKey", `The unique key on ${columns.map(path).join(", ")} is missing.`);
  }
  return misfits;
}

/** Why code that declares these tables cannot work with the database. One statement, while it can. */
export async function findMisfits(
  db: Executor,
  specs: readonly TableSpec[],
  standing: (naming: Naming) => Standing | Promise<Standing>,
): Promise<Misfit[]> {
  if (specs.length === 0) return [];
  const outline = await readOutline(db, specs);
  const misfits = specs.flatMap((spec) => {
    const live = findTable(outline, spec);
    // A view is the operator's to create, and a start goes ahead without it.
    if (spec.view && !spec.existing && !live?.columns.length) return [];
    return live ? misfitsOf(outline, spec, live) : [lacks(tableName(spec))];
  });
  // A newer schema may have given a unique key up on purpose, and that must not take the older instances out of service.
  const onlyKeys = misfits.length > 0 && misfits.every(({ kind }) => kind === "uniqueKey");
  return onlyKeys && (await standing(outline)) === "superseded" ? [] : misfits;
}

export function misfitsOfModel(db: Executor, model: Model, systemTables: readonly TableSpec[]): Promise<Misfit[]> {
  const tables = wantedTables(model);
  const standing = async (naming: Naming): Promise<Standing> =>
    (await readHistory(db, fingerprintOf(specsAsInCatalog(naming, tables)))).standing;
  return findMisfits(db, [...systemTables, ...tables], standing);
}
