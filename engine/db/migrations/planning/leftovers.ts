// Tables and columns that no class declares. Only those that Haricot made are ever touched.
import { isSameTable, tableName, type TableRef } from "../../../model/table-ref.js";
import type { LiveColumn, LiveTable } from "../../catalog/catalog.js";
import type { Executor } from "../../database.js";
import type { ColumnSpec } from "../../tables.js";
import { definitionOf } from "../ddl/ddl.js";
import { isOwnName } from "../names.js";
import { columnComment, isSystemTable, ownsColumn, ownsTable } from "../ownership.js";
import type { Pairing, TablePair } from "./pairs.js";
import { type Planning, RUN_MIGRATE, type Step, touching } from "./plan.js";
import { hasRows, holdsNothing } from "./probes.js";

const DROP_ADVICE = "Run `haricot migrate --allow-data-loss` to drop it.";

function explain(what: string, name: string, renamedTo: string | undefined): string {
  return renamedTo === undefined
    ? `No class declares the ${what} any more. If it has a new name, declare renamedFrom: "${name}" there.`
    : `The ${what} cannot be renamed to ${renamedTo}, which exists and holds data too. Move the data you need there.`;
}

/** The old name beside the new one, with nothing in it, as when older code has made it again after the rename. */
function explainEmpty(what: string, renamedTo: string): string {
  return `The ${what} has the former name of ${renamedTo}, and is empty. ${RUN_MIGRATE} to drop it.`;
}

function warnIfBlocking({ plan }: Planning, table: TablePair, column: LiveColumn): void {
  if (column.nullable || column.default || column.identity || column.generated || column.refreshed) return;
  plan.warnings.push(
    `The column ${tableName(table.spec)}.${column.name} needs a value, but no field declares it, so creating a record will ` +
      "fail. Declare it, or give the column a default.",
  );
}

export async function planLeftoverColumns(planning: Planning, table: TablePair): Promise<void> {
  const { db, plan, ddl, catalog, keepsUndeclared, quote, quoteTable } = planning;
  const { spec, live, matching } = table;
  if (!live || table.view) return;
  const drop = (from: TableRef, { name }: LiveColumn): string[] => [
    `alter table ${quoteTable(from)} drop column ${quote(name)}`,
  ];
  const isBlank = (from: TableRef, column: LiveColumn, declared: ColumnSpec | undefined): Step["stillHolds"] =>
    declared && ((later) => holdsNothing(later, from, column, declared));

  for (const column of matching.placeholders) {
    const pair = table.columns.find(({ spec: { name } }) => catalog.columnKey(name) === catalog.columnKey(column.name));
    plan.add("makeRoom", `Drop the empty column ${tableName(live)}.${column.name}`, drop(live, column), {
      touches: touching(live, "drop", column),
      stillHolds: isBlank(live, column, pair?.spec),
    });
  }
  for (const column of matching.leftovers) {
    const path = `${tableName(spec)}.${column.name}`;
    if (!ownsColumn(column) || !table.alterable) {
      warnIfBlocking(planning, table, column);
      continue;
    }
    const successor = matching.clashes.find((clash) => clash.live === column)?.spec;
    // Here a value that equals the new field's default is data too: it is not this column's own default.
    const plain = successor && { ...successor, default: undefined };
    const isEmpty = plain !== undefined && (await holdsNothing(db, live, column, plain));
    const reason = explain(`column ${path}`, column.name, successor?.name);
    // In Haricot's own tables, such a column is a later release's.
    const system = isSystemTable(spec.name);
    if (!keepsUndeclared && !system) {
      if (!isEmpty) plan.losses.push(`${reason} Otherwise it would be dropped, with its data.`);
      plan.add("drop", `Drop ${isEmpty ? "the empty " : ""}column ${path}`, drop(spec, column), {
        losesData: !isEmpty,
        touches: touching(live, "drop", column),
        stillHolds: isEmpty ? isBlank(spec, column, plain) : undefined,
        afterData: true,
      });
      // The data migrations may add records, which have no value for it.
      if (!planning.awaitsData) continue;
    } else if (isEmpty) plan.warnings.push(explainEmpty(`column ${path}`, plain.name));
    else if (!system) plan.warnings.push(`${reason} Its data is kept. ${DROP_ADVICE}`);
    if (column.nullable || column.default) continue;
    const from = definitionOf(column);
    const relaxed = { ...from, nullable: true, comment: columnComment(undefined, column.comment) };
    plan.add("column", `Make the undeclared ${path} optional`, ddl.alterColumn(spec, from, relaxed), {
      touches: touching(live, "alter"),
    });
  }
}

function whyKept({ catalog }: Planning, table: LiveTable, going: readonly LiveTable[]): string | undefined {
  const foreign = table.columns.find((column) => !ownsColumn(column));
  if (foreign) return `Haricot did not create its column ${foreign.name}`;
  const referrer = catalog.tables.find((other) =>
    other.foreignKeys.some(
      (key) => isSameTable(key.table, table, catalog.tableKey) && !isOwnName(key.name) && !going.includes(other),
    ),
  );
  return referrer && `the table ${tableName(referrer)} refers to it`;
}

/** Returns the tables that are dropped. */
export async function planLeftoverTables(planning: Planning, { matching }: Pairing): Promise<LiveTable[]> {
  const { plan, keepsUndeclared, quoteTable } = planning;
  const drop = (table: LiveTable): string[] => [`drop table ${quoteTable(table)}`];
  const isBlank = async (db: Executor, table: LiveTable): Promise<boolean> => !(await hasRows(db, table));
  const dropped = [...matching.placeholders];
  for (const table of dropped)
    plan.add("makeRoom", `Drop the empty table ${tableName(table)}`, drop(table), {
      touches: touching(table, "drop"),
      stillHolds: (db) => isBlank(db, table),
    });

  const own = matching.leftovers.filter((table) => ownsTable(table) && !isSystemTable(table.name));
  const going = own.filter(({ columns }) => columns.every(ownsColumn));
  for (const table of own) {
    const what = `table ${tableName(table)}`;
    const successor = matching.clashes.find(({ live }) => live === table)?.spec;
    const isEmpty = successor !== undefined && (await isBlank(planning.db, table));
    const reason = explain(what, tableName(table), successor && tableName(successor));
    const kept = whyKept(planning, table, going);
    if (kept) plan.warnings.push(`${reason} It is never dropped while ${kept}.`);
    else if (keepsUndeclared)
      plan.warnings.push(
        isEmpty ? explainEmpty(what, tableName(successor)) : `${reason} Its data is kept. ${DROP_ADVICE}`,
      );
    else {
      if (!isEmpty) plan.losses.push(`${reason} Otherwise it would be dropped, with its data.`);
      plan.add("drop", `Drop ${isEmpty ? "the empty " : ""}${what}`, drop(table), {
        losesData: !isEmpty,
        touches: touching(table, "drop"),
        stillHolds: isEmpty ? (db) => isBlank(db, table) : undefined,
        afterData: true,
      });
      dropped.push(table);
    }
  }
  return dropped;
}
