import { isSameTable, tableId, tableName } from "../../../model/table-ref.js";
import type { LiveColumn, LiveTable, Storage } from "../../catalog/catalog.js";
import type { ColumnSpec, TableSpec } from "../../tables.js";
import { hasOthersMark, isSystemTable, ownsColumn, ownsTable } from "../ownership.js";
import { type Matching, matchNames } from "./match-names.js";
import type { Planning } from "./plan.js";
import { hasRows, holdsNothing } from "./probes.js";

export interface ColumnPair {
  readonly spec: ColumnSpec;
  readonly live?: LiveColumn;
  /** `item.name` */
  readonly path: string;
  readonly inSystemTable: boolean;
  /** Haricot made it, or is about to, and may change it in this run. */
  readonly alterable: boolean;
  /** How it is stored once the migration has run. */
  storage: Storage;
  /** Whether the migration redefines it. */
  modified: boolean;
  /** Whether it does so before the pending data migrations. */
  loosened?: boolean;
  /** Whether it gets its type or collation only after them. */
  retypedAfterData?: boolean;
}

export interface TablePair {
  readonly spec: TableSpec;
  readonly live?: LiveTable;
  /** It is declared as a view, or is one. */
  readonly view: boolean;
  /** Haricot made it, or is about to. */
  readonly owned: boolean;
  readonly alterable: boolean;
  readonly columns: readonly ColumnPair[];
  readonly matching: Matching<ColumnSpec, LiveColumn>;
}

/** A table or a column that the database has already. */
export type Existing<P extends TablePair | ColumnPair> = P & { readonly live: NonNullable<P["live"]> };

export const exists = <P extends TablePair | ColumnPair>(pair: P): pair is Existing<P> => pair.live !== undefined;

export interface Pairing {
  readonly tables: readonly TablePair[];
  readonly matching: Matching<TableSpec, LiveTable>;
}

/** A table has one key, so a key column under a new name is the old one, with or without `renamedFrom`. */
function withKeyNames({ catalog }: Planning, spec: TableSpec, live: LiveTable): ColumnSpec[] {
  const isNew = (name: string): boolean =>
    !live.columns.some((column) => catalog.columnKey(column.name) === catalog.columnKey(name));
  return spec.columns.map((column) => {
    const former = live.primaryKey[spec.primaryKey.indexOf(column.name)];
    if (former === undefined || spec.primaryKey.length !== live.primaryKey.length || !isNew(column.name)) return column;
    return { ...column, formerNames: [former] };
  });
}

async function pairColumns(planning: Planning, spec: TableSpec, live: LiveTable | undefined): Promise<TablePair> {
  const { db, catalog, ddl, mode } = planning;
  const owned = !spec.view && !spec.existing && (!live || ownsTable(live));
  const view = Boolean(spec.view || live?.view);
  // Its marked columns and indexes would pass for this application's own.
  const isOthers = Boolean(spec.existing && live && hasOthersMark(live));
  const alterable = owned || (mode === "migrate" && !view && !isOthers);
  const specs = live && owned && !spec.idHasParts ? withKeyNames(planning, spec, live) : spec.columns;
  const isPlaceholder = async (occupant: LiveColumn, former: LiveColumn, column: ColumnSpec): Promise<boolean> =>
    !!live && alterable && ownsColumn(occupant) && ownsColumn(former) && holdsNothing(db, live, occupant, column);
  const matching = await matchNames(specs, live?.columns ?? [], catalog.columnKey, isPlaceholder);
  const columns = specs.map((column): ColumnPair => {
    const found = matching.liveOf(column);
    return {
      spec: column,
      live: found,
      path: `${tableName(spec)}.${column.name}`,
      inSystemTable: isSystemTable(spec.name),
      alterable: alterable && (!found || ownsColumn(found)),
      storage: found ?? ddl.storageOf(column.type),
      modified: false,
    };
  });
  return { spec, live, view, owned, alterable, columns, matching };
}

export async function pairTables(planning: Planning, specs: readonly TableSpec[]): Promise<Pairing> {
  const { db, catalog } = planning;
  const isPlaceholder = async (occupant: LiveTable, former: LiveTable): Promise<boolean> =>
    ownsTable(occupant) && ownsTable(former) && occupant.columns.every(ownsColumn) && !(await hasRows(db, occupant));
  const renamable = specs.map((spec) => (spec.view ? { ...spec, formerNames: [] } : spec));
  const matching = await matchNames(renamable, catalog.tables, catalog.tableKey, isPlaceholder, tableId);
  const tables: TablePair[] = [];
  for (const spec of specs) tables.push(await pairColumns(planning, spec, matching.liveOf(spec)));
  return { tables, matching };
}

/** The key that a column points to. */
export function targetOf(
  tables: readonly TablePair[],
  { spec }: ColumnPair,
): { table: TablePair; key: ColumnPair } | undefined {
  const table = tables.find((candidate) => spec.references && isSameTable(candidate.spec, spec.references.table));
  const key = table?.columns.find((candidate) => candidate.spec.name === spec.references?.column);
  return table && key && { table, key };
}

/** The declared column that a live one of that name is, or becomes. */
export function columnNamed({ catalog }: Planning, { columns }: TablePair, liveName = ""): ColumnPair | undefined {
  return columns.find(({ live }) => live && catalog.columnKey(live.name) === catalog.columnKey(liveName));
}
