import { isSameTable, tableName } from "../../../model/table-ref.js";
import type { LiveColumn, LiveTable, Storage } from "../../catalog/catalog.js";
import { raw, sql, sqlText } from "../../sql.js";
import type { ColumnSpec, TableSpec } from "../../tables.js";
import { ownsColumn, ownsTable } from "../ownership.js";
import { type Matching, matchNames } from "./match-names.js";
import type { Planning } from "./plan.js";
import { hasRows } from "./probes.js";

export interface ColumnPair {
  readonly spec: ColumnSpec;
  readonly live?: LiveColumn;
  /** `item.name` */
  readonly path: string;
  /** Haricot made it, or is about to, and may change it in this run. */
  readonly alterable: boolean;
  /** How it is stored once the migration has run. */
  storage: Storage;
  /** Whether the migration redefines it. */
  modified: boolean;
}

export interface TablePair {
  readonly spec: TableSpec;
  readonly live?: LiveTable;
  /** Haricot made it, or is about to. */
  readonly owned: boolean;
  readonly alterable: boolean;
  readonly columns: readonly ColumnPair[];
  readonly matching: Matching<ColumnSpec, LiveColumn>;
}

export interface Pairing {
  readonly tables: readonly TablePair[];
  readonly matching: Matching<TableSpec, LiveTable>;
}

/** A table has one key, so a key column under a new name is the old one, hint or no hint. */
function withKeyNames({ catalog }: Planning, spec: TableSpec, live: LiveTable): ColumnSpec[] {
  const isNew = (name: string): boolean =>
    !live.columns.some((column) => catalog.columnKey(column.name) === catalog.columnKey(name));
  return spec.columns.map((column) => {
    const former = live.primaryKey[spec.primaryKey.indexOf(column.name)];
    if (former === undefined || spec.primaryKey.length !== live.primaryKey.length || !isNew(column.name)) return column;
    return { ...column, formerNames: [former] };
  });
}

export async function holdsNothing(
  planning: Planning,
  table: LiveTable,
  live: LiveColumn,
  spec: ColumnSpec,
): Promise<boolean> {
  const column = planning.quote(live.name);
  const set = raw(sqlText`${column} is not null`);
  if (spec.default === undefined) return !(await hasRows(planning, table, set));
  return !(await hasRows(
    planning,
    table,
    sql`${set} and ${planning.db.dialect.differs(column, spec.default, spec.type)}`,
  ));
}

async function pairColumns(planning: Planning, spec: TableSpec, live: LiveTable | undefined): Promise<TablePair> {
  const owned = live ? ownsTable(live) && !spec.view : !spec.view;
  const alterable = owned || (planning.mode === "migrate" && !spec.view && !live?.view);
  const specs = live && owned ? withKeyNames(planning, spec, live) : spec.columns;
  const matching = await matchNames(
    specs,
    live?.columns ?? [],
    planning.catalog.columnKey,
    async (occupant, former, column) =>
      live !== undefined &&
      alterable &&
      ownsColumn(occupant) &&
      ownsColumn(former) &&
      holdsNothing(planning, live, occupant, column),
  );
  const columns = specs.map((column): ColumnPair => {
    const found = matching.liveOf(column);
    return {
      spec: column,
      live: found,
      path: `${tableName(spec)}.${column.name}`,
      alterable: alterable && (!found || ownsColumn(found)),
      storage: found ?? planning.ddl.storageOf(column.type),
      modified: false,
    };
  });
  return { spec, live, owned, alterable, columns, matching };
}

export async function pairTables(planning: Planning, specs: readonly TableSpec[]): Promise<Pairing> {
  const { catalog } = planning;
  const matching = await matchNames(
    specs.map((spec) => (spec.view ? { ...spec, formerNames: [] } : spec)),
    catalog.tables,
    catalog.tableKey,
    async (occupant, former) =>
      ownsTable(occupant) &&
      ownsTable(former) &&
      occupant.columns.every(ownsColumn) &&
      !(await hasRows(planning, occupant)),
  );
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
export function columnNamed(
  { catalog }: Planning,
  { columns }: TablePair,
  liveName: string | undefined,
): ColumnPair | undefined {
  return columns.find(({ live }) => live && catalog.columnKey(live.name) === catalog.columnKey(liveName ?? ""));
}
