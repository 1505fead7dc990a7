// A field that becomes a list. Each of its values becomes a list of one, so nothing is lost.
import type { Executor } from "../../database.js";
import { raw, sqlText } from "../../sql.js";
import { type ColumnDefinition, definitionOf, storageOf } from "../ddl/ddl.js";
import { compareTypes } from "./compare-types.js";
import { subjectOf } from "./definition.js";
import type { ColumnPair, Existing, TablePair } from "./pairs.js";
import { type Planning, touching } from "./plan.js";
import { hasRows } from "./probes.js";

const TEXTS = ["varchar", "text", "enum", "uuid"];

export const becomesList = ({ spec, live }: Existing<ColumnPair>): boolean =>
  spec.type.kind === "array" && live.type.kind !== "array" && live.type.kind !== "json";

/** Only text is spelt in MySQL's JSON as it is in a column. Both engines keep to that, so that a change works on either. */
function fitsElement({ ddl }: Planning, { spec: { type }, live }: Existing<ColumnPair>): boolean {
  if (type.kind !== "array" || !TEXTS.includes(type.element.kind) || !TEXTS.includes(live.type.kind)) return false;
  // JSON has no limit to a text's length.
  if (ddl.storageOf(type).type.kind === "json") return true;
  return ["same", "wider"].includes(compareTypes(live.type, ddl.storageOf(type.element).type));
}

/** Gives the column as these steps leave it, or nothing where it has no values to convert. */
export async function planList(
  planning: Planning,
  table: Existing<TablePair>,
  column: Existing<ColumnPair>,
): Promise<ColumnDefinition | undefined> {
  const { db, plan, ddl, quote, awaitsData, ownTables } = planning;
  const { spec, live, storage, path } = column;
  if (!(await hasRows(db, table.live, raw(sqlText`${quote(live.name)} is not null`)))) return undefined;
  const from = { ...definitionOf(live), name: spec.name };
  const to = { ...from, ...storageOf(storage), defaultSql: undefined };
  if (!fitsElement(planning, column)) {
    if (awaitsData) return undefined;
    plan.problems.push(
      `${subjectOf(column)} becomes a list, but its values (${live.sqlType}) cannot become its elements as they are. ` +
        "Declare the list under a new name, and fill it in a data migration.",
    );
    return to;
  }
  async function tell(executor: Executor): Promise<void> {
    for (const { onBecomingList } of ownTables) await onBecomingList?.(executor, table.live, live.name);
  }
  const touches = touching(table.live, "retype", live);
  plan.add("column", `Note that ${path} becomes a list`, [], { run: tell });
  plan.add("column", `Make each value of ${path} a list of one`, ddl.makeList(table.spec, from, to), {
    touches,
    run: tell,
  });
  column.modified = true;
  return to;
}
