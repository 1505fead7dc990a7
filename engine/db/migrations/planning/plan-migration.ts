import { schemasOf, tableName } from "../../../model/table-ref.js";
import type { Catalog } from "../../catalog/catalog.js";
import { withSchema } from "../../catalog/own-schema.js";
import type { Executor } from "../../database.js";
import type { TableSpec } from "../../tables.js";
import { ddlFor } from "../ddl/ddl.js";
import { isSystemTable, ownsTable, tableComment, withSystemMarks } from "../ownership.js";
import type { Move } from "../renames.js";
import { planNewColumn } from "./add-column.js";
import { planColumnChange } from "./change-column.js";
import { wantedDefinition } from "./definition.js";
import { checkDependents } from "./dependents.js";
import { planFollowingMoves } from "./follow-moves.js";
import { planForeignKeys } from "./foreign-keys.js";
import { planIndexes, refuseLongKey } from "./indexes.js";
import { planLeftoverColumns, planLeftoverTables } from "./leftovers.js";
import { columnNamed, exists, type Pairing, pairTables, type TablePair } from "./pairs.js";
import { Plan, type Planning, type Policy, RUN_MIGRATE, touching } from "./plan.js";
import { planSearchIndexes } from "./search-indexes.js";
import { chooseStorage } from "./storage.js";
import { planUnfinished, withoutUnfinished } from "./unfinished.js";

export interface PlanRequest extends Policy {
  readonly specs: readonly TableSpec[];
  /** The application's tables are another version's, and are not looked at. */
  readonly systemOnly: boolean;
  /** The renames in `specs` that take an earlier one back. */
  readonly moves: readonly Move[];
  /** Haricot's own, also when they are not among `specs`. */
  readonly systemTables: readonly TableSpec[];
}

/** A schema is never dropped, since others may have come to use it. */
function planSchemas({ plan, catalog, quote }: Planning, tables: readonly TablePair[]): void {
  const present = catalog.schemas.map(catalog.tableKey);
  for (const schema of schemasOf(tables.filter(({ alterable }) => alterable).map(({ spec }) => spec))) {
    // To MySQL, SCHEMA is another word for DATABASE.
    if (!present.includes(catalog.tableKey(schema)))
      plan.add("createSchema", `Create schema ${schema}`, [`create schema if not exists ${quote(schema)}`]);
  }
}

function planRenames({ plan, ddl, catalog, quote, quoteTable }: Planning, { tables, matching }: Pairing): void {
  const refuse = (what: string, { view }: TablePair): void =>
    void plan.problems.push(
      `${what} would be renamed, but ` +
        (view
          ? "Haricot never alters a view. Remove renamedFrom."
          : `start-up does not alter a table that Haricot did not create. ${RUN_MIGRATE}.`),
    );
  for (const { live, spec } of matching.renames) {
    const table = tables.find((pair) => pair.live === live);
    if (table && !table.alterable) refuse(`The table ${tableName(live)}`, table);
    const comment = ownsTable(live) ? tableComment(spec, live.comment) : undefined;
    const description = `Rename table ${tableName(live)} to ${tableName(spec)}`;
    plan.add(
      "renameTable",
      description,
      ddl.renameTable(live, live.schema === spec.schema ? spec : withSchema(catalog, spec), comment),
      { touches: touching(live, "rename") },
    );
  }
  for (const table of tables) {
    const name = tableName(table.spec);
    for (const { live, spec } of table.matching.renames) {
      if (!table.alterable) refuse(`The column ${name}.${live.name}`, table);
      const statement = `alter table ${quoteTable(table.spec)} rename column ${quote(live.name)} to ${quote(spec.name)}`;
      const touches = touching(table.live, "rename", live);
      plan.add("renameColumn", `Rename column ${name}.${live.name} to ${spec.name}`, [statement], { touches });
    }
  }
}

function checkKey(planning: Planning, table: TablePair): void {
  const { spec, live } = table;
  const keyColumns = table.columns.filter((column) => spec.primaryKey.includes(column.spec.name));
  refuseLongKey(planning, keyColumns);
  if (!live) return;
  const key = live.primaryKey.map((name) => columnNamed(planning, table, name)?.spec.name ?? name);
  if (key.length === spec.primaryKey.length && key.every((name) => spec.primaryKey.includes(name))) return;
  planning.plan.problems.push(
    `The key of ${tableName(spec)} would change from (${key.join(", ")}) to (${spec.primaryKey.join(", ")}), which Haricot ` +
      "does not do. Declare a new table, and copy the rows.",
  );
}

function checkKeyOrder(planning: Planning, table: TablePair): void {
  const { spec, live } = table;
  const key = live?.primaryKey.map((name) => columnNamed(planning, table, name)?.spec.name ?? name) ?? [];
  if (key.join() === spec.primaryKey.join() || key.toSorted().join() !== spec.primaryKey.toSorted().join()) return;
  (table.owned ? planning.plan.problems : planning.plan.warnings).push(
    `The key of ${tableName(spec)} is (${key.join(", ")}), but ${spec.declaredAs} lists it in another order, which gives ` +
      "other ids and keeps lists from using its index. List the parts as the table has them.",
  );
}

async function planTable(planning: Planning, table: TablePair): Promise<void> {
  const { plan, ddl } = planning;
  const { spec, columns } = table;
  if (table.owned) checkKey(planning, table);
  if (spec.idHasParts) checkKeyOrder(planning, table);
  if (exists(table)) {
    for (const column of columns) {
      if (exists(column)) await planColumnChange(planning, table, column);
      else await planNewColumn(planning, table, column);
    }
    await planLeftoverColumns(planning, table);
  } else if (spec.view) {
    // It may select from tables that this very run creates, so its absence stops nothing.
    plan.warnings.push(`The view ${tableName(spec)} does not exist, and cannot be read until you create it.`);
  } else {
    const sequences = spec.columns.flatMap(({ sequence }) => (sequence && ddl.createSequence?.(sequence)) || []);
    const definitions = columns.map((column) => wantedDefinition(planning, column));
    const statements = ddl.createTable(spec, definitions, spec.primaryKey, tableComment(spec));
    plan.add("createTable", `Create table ${tableName(spec)}`, [...sequences, ...statements]);
  }
}

/** Compares the wanted tables with the live ones. Rows are looked at only where the two differ. */
export async function planMigration(
  db: Executor,
  found: Catalog,
  { specs, systemOnly, moves, systemTables, ...policy }: PlanRequest,
): Promise<Plan> {
  const inView = found.tables.filter(({ name }) => !systemOnly || (isSystemTable(name) && specs.length > 0));
  const catalog = { ...found, tables: inView.map(withSystemMarks).map(withoutUnfinished) };
  const plan = new Plan();
  const { quote, table: quoteTable } = db.dialect;
  const ddl = ddlFor(db.dialect, catalog);
  const planning: Planning = { ...policy, db, catalog, plan, quote, quoteTable, ddl, ownTables: systemTables };
  const pairing = await pairTables(planning, specs);
  const { tables } = pairing;

  planUnfinished(planning, inView);
  await planFollowingMoves(planning, moves, systemTables);
  chooseStorage(planning, tables);
  planSchemas(planning, tables);
  planRenames(planning, pairing);
  for (const table of tables) await planTable(planning, table);
  const keyed = await planForeignKeys(planning, pairing, await planLeftoverTables(planning, pairing));
  for (const table of tables) await planIndexes(planning, table, keyed);
  await planSearchIndexes(planning, tables);
  await checkDependents(planning);
  return plan;
}
