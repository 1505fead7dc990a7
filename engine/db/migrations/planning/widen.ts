// The one change that is made to another application's column: room for longer text or more digits.
import { isSameTable } from "../../../model/table-ref.js";
import type { LiveColumn, LiveTable } from "../../catalog/catalog.js";
import { definitionOf } from "../ddl/ddl.js";
import { compareTypes } from "./compare-types.js";
import { subjectOf } from "./definition.js";
import type { ColumnPair, Existing, TablePair } from "./pairs.js";
import { type Planning, RUN_MIGRATE, touching } from "./plan.js";

function isInKey({ catalog }: Planning, table: LiveTable, { name }: LiveColumn): boolean {
  const keys = catalog.tables.flatMap(({ foreignKeys }) => foreignKeys);
  const incoming = keys.filter((key) => isSameTable(key.table, table, catalog.tableKey));
  return [
    table.primaryKey,
    ...table.foreignKeys.map(({ columns }) => columns),
    ...incoming.map(({ targetColumns }) => targetColumns),
  ].some((columns) => columns.includes(name));
}

export function planWidening(planning: Planning, table: Existing<TablePair>, column: Existing<ColumnPair>): void {
  const { plan, ddl, mode } = planning;
  const { live, spec, path } = column;
  // A char column is padded, so it is no varchar to the application that reads it.
  if (!/^(varchar|character varying|decimal|numeric)\(/.test(live.sqlType)) return;
  const { sqlType, type } = ddl.storageOf(spec.type);
  if (type.kind !== live.type.kind || compareTypes(live.type, type) !== "wider") return;
  if (spec.references || isInKey(planning, table.live, live)) return;

  const plain = !live.pinned && !live.generated && !live.sqlType.includes("unsigned");
  if (mode === "start" || !plain) {
    plan.warnings.push(
      `${subjectOf(column)} needs ${sqlType}, but the column is ${live.sqlType}, so some values will be refused. ` +
        `${plain ? `${RUN_MIGRATE} to widen it` : "Widen it yourself"}, or declare the field as the column is.`,
    );
    return;
  }
  const from = { ...definitionOf(live), name: spec.name };
  const statements = ddl.alterColumn(table.spec, from, { ...from, sqlType, type });
  plan.add("column", `Change ${path} from ${live.sqlType} to ${sqlType}`, statements, {
    touches: touching(table.live, "retype", live),
  });
}
