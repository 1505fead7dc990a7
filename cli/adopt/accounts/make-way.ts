// A template's table must not be one that another application happens to have under the same name.
import type { Catalog } from "../../../engine/db/catalog/catalog.js";
import { findTable } from "../../../engine/db/catalog/own-schema.js";
import { ownsTable } from "../../../engine/db/migrations/ownership.js";
import { HISTORY_TABLE } from "../../../engine/db/migrations/standing.js";
import { wantedTables } from "../../../engine/db/migrations/wanted-tables.js";
import type { TableSpec } from "../../../engine/db/tables.js";
import type { Model } from "../../../engine/model/model.js";
import { tableRef } from "../../../engine/model/table-ref.js";
import type { TemplateClass } from "./template.js";

export interface Move {
  readonly owner: TemplateClass;
  readonly from: string;
  readonly to: string;
}

/** Those of a class, with its join tables. */
export const tablesOf = (model: Model, owner: string): TableSpec[] =>
  wantedTables(model).filter(({ columns }) => columns[0]?.declaredAs?.startsWith(`${owner}.`));

export function fitsItsTable(catalog: Catalog, spec: TableSpec): boolean {
  const live = new Set(findTable(catalog, spec)?.columns.map(({ name }) => catalog.columnKey(name)));
  return spec.columns.every(({ name }) => live.has(catalog.columnKey(name)));
}

/** Haricot made the table, or has been serving it as it is. */
export function isInUse(catalog: Catalog, spec: TableSpec): boolean {
  const live = findTable(catalog, spec);
  return (
    live !== undefined && (ownsTable(live) || (!!findTable(catalog, HISTORY_TABLE) && fitsItsTable(catalog, spec)))
  );
}

export function freeTableName(catalog: Catalog, name: string): string {
  for (let attempt = 0; ; attempt++) {
    const candidate = attempt === 0 ? name : `app${attempt === 1 ? "" : attempt}_${name}`;
    if (!findTable(catalog, tableRef(candidate))) return candidate;
  }
}

export function movesOf(catalog: Catalog, model: Model, owners: readonly TemplateClass[]): Move[] {
  return owners.flatMap((owner) =>
    tablesOf(model, owner)
      .filter((spec) => findTable(catalog, spec) && !isInUse(catalog, spec))
      .map(({ name }) => ({ owner, from: name, to: freeTableName(catalog, name) })),
  );
}

export function withMove(source: string, { from, to }: Move): string {
  const named = new RegExp(`(\\btable\\s*:\\s*["'])${from}(?=["'])`);
  if (!named.test(source)) return source.replace(/(@Resource\s*\(\s*\{)(\s*)/, `$1$2table: "${to}",$2`);
  // That is no longer true.
  return source.replace(named, `$1${to}`).replace(/^\/\/ The table and column names are .* have\.\r?\n/m, "");
}
