import { tableName } from "../../../model/table-ref.js";
import { didYouMean } from "../../../model/suggest.js";
import { hasOthersMark, ownsColumn } from "../ownership.js";
import { subjectOf, wantedDefinition } from "./definition.js";
import { canFill, planFill } from "./fill.js";
import type { ColumnPair, Existing, TablePair } from "./pairs.js";
import { type Planning, RUN_MIGRATE, touching } from "./plan.js";
import { hasRows } from "./probes.js";

function whyNotAdded(table: Existing<TablePair>, column: ColumnPair): string | undefined {
  const { live } = table;
  const { name } = column.spec;
  const unused = table.matching.leftovers.map((leftover) => leftover.name);
  const missing = `${column.spec.declaredAs ?? column.path} needs the column ${name}, which`;
  const hint = didYouMean(name, unused);
  const kind = live.view ? "view" : "table";
  if (table.view)
    return `${missing} the ${kind} ${tableName(live)} does not have. Change the ${kind} or the class.${hint}`;
  if (table.spec.primaryKey.includes(name)) {
    const key = live.primaryKey.length > 0 ? ` Its key is ${live.primaryKey.join(", ")}.` : hint;
    return `${missing} the table ${tableName(live)} does not have. Name the right one with { column }.${key}`;
  }
  if (table.alterable) return undefined;
  if (table.spec.existing && hasOthersMark(live))
    return `${missing} the table ${tableName(live)} does not have. Add it in the Haricot application that made that table.${hint}`;
  return (
    `${missing} the table ${tableName(live)} does not have. Start-up does not alter a table that Haricot did not create. ` +
    `${RUN_MIGRATE} to add it, or name another with { column }.${hint}`
  );
}

export async function planNewColumn(planning: Planning, table: Existing<TablePair>, column: ColumnPair): Promise<void> {
  const { db, plan, ddl, awaitsData } = planning;
  const { spec, path } = column;
  const problem = whyNotAdded(table, column);
  if (problem) return void plan.problems.push(problem);

  const wanted = wantedDefinition(planning, column);
  const touches = touching(table.live, "alter");
  const add = (nullable: boolean): void =>
    plan.add("column", `Add column ${path}`, ddl.addColumn(table.spec, { ...wanted, nullable }), { touches });
  if (spec.nullable || spec.default !== undefined) return add(spec.nullable);
  // Another application's inserts know nothing of the column, so in its table the column allows null.
  if (!awaitsData && !(await hasRows(db, table.live))) return add(!table.owned);

  if (!awaitsData && !canFill(column)) {
    const former = table.matching.leftovers.find(ownsColumn);
    plan.problems.push(
      `${subjectOf(column)} is new and required, but ${tableName(table.live)} has rows. ` +
        (spec.references ? "Make it optional until every row has one." : "Give it a default, or make it optional.") +
        " Or fill it in a data migration." +
        (former ? ` If it is ${former.name} under a new name, declare renamedFrom: "${former.name}".` : ""),
    );
    return;
  }
  add(true);
  if (canFill(column)) planFill(planning, table, column);
  if (!table.owned) return;
  const statements = ddl.alterColumn(table.spec, { ...wanted, nullable: true }, wanted);
  plan.add("column", `Make ${path} required`, statements, { touches, afterData: true });
}
