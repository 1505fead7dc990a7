import { tableName } from "../../../model/table-ref.js";
import { joinText, type SqlText, sqlText } from "../../sql.js";
import type { ColumnPair, TablePair } from "./pairs.js";
import type { Planning } from "./plan.js";
import { asText, exampleOf } from "./probes.js";
import { ignoresCase } from "./storage.js";

/** The value as a unique key will see it after the migration, where existing rows could share one. */
function futureValue({ ddl, db, quote }: Planning, column: ColumnPair): SqlText | "" | undefined {
  const { live, spec, storage } = column;
  if (!live) return spec.default === undefined && spec.fill !== "now" ? undefined : "";
  const isText = storage.type.kind === "varchar";
  let value = isText ? asText(db, quote(live.name)) : quote(live.name);
  if (isText && spec.default !== undefined && !spec.nullable)
    value = sqlText`coalesce(${value}, ${ddl.literal(spec.default, storage)})`;
  if (storage.type.kind === "varchar") value = sqlText`left(${value}, ${storage.type.length})`;
  return ddl.compared(value, storage, ignoresCase(column));
}

/** Refuses a unique key over rows that repeat a value. */
export async function checkDuplicates(
  planning: Planning,
  table: TablePair,
  columns: readonly ColumnPair[],
): Promise<void> {
  if (planning.awaitsData) return;
  const values = columns.map((column) => futureValue(planning, column));
  // A new column that is null, or made anew, in each row keeps every row apart.
  if (!table.live || values.includes(undefined)) return;
  const varying = values.flatMap((value) => value || []);
  const grouping =
    varying.length > 0
      ? sqlText`where ${joinText(varying, " is not null and ")} is not null group by ${joinText(varying)}`
      : "";
  const shown = columns.flatMap(({ live }) =>
    live ? sqlText`min(${asText(planning.db, planning.quote(live.name))})` : [],
  );
  const from = sqlText`from ${planning.quoteTable(table.live)} ${grouping} having count(*) > 1`;
  const sample = shown.length > 0 ? sqlText`concat_ws(', ', ${joinText(shown)})` : sqlText`count(*)`;
  const example = await exampleOf(planning, sample, from);
  if (example === undefined) return;
  const subject = columns.map(({ spec, path }) => spec.declaredAs ?? path).join(" with ");
  planning.plan.problems.push(
    shown.length > 0
      ? `${subject} is unique, but ${tableName(table.live)} has duplicates, such as ${example}. Change or delete those rows first.`
      : `${subject} is new and unique, but every row would get the same default. Make it optional, or its default a function.`,
  );
}
