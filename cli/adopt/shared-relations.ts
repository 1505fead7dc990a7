// Foreign keys whose columns are fields of their own: those of several columns, and a column's second one.
import { camelCase, snakeCase } from "change-case";
import type { LiveColumn, LiveForeignKey } from "../../engine/db/catalog/catalog.js";
import { isSameTable, tableName } from "../../engine/model/table-ref.js";
import { Code } from "./declarations.js";
import { identifierOf } from "./names.js";
import type { FindTarget, Target, UnfinishedClass } from "./unfinished-class.js";

/** The foreign key's columns, in the order of the target's key. */
export function columnsTo({ keyColumns }: Target, { columns, targetColumns }: LiveForeignKey): string[] {
  const lowered = targetColumns.map((name) => name.toLowerCase());
  return keyColumns.map((name) => columns[lowered.indexOf(name.toLowerCase())] ?? "");
}

/** `from` for (from_country, from_city), and `parent` for (tenant, parent_code). Otherwise the target's name. */
export function nameFor(target: Target, columns: readonly string[]): string {
  const own = columns.filter((name, place) => name.toLowerCase() !== target.keyColumns[place]?.toLowerCase());
  const [first = [], ...others] = own.map((name) => snakeCase(identifierOf(name, "other")).split("_").slice(0, -1));
  const differs = first.findIndex((word, place) => others.some((words) => words[place] !== word));
  return camelCase((differs < 0 ? first : first.slice(0, differs)).join(" ") || target.name);
}

const isAlike = (one: LiveForeignKey, other: LiveForeignKey): boolean =>
  isSameTable(one.table, other.table) && one.columns.join() === other.columns.join();

/** `served` are the keys that are relations already. */
export function addSharedRelations(
  newClass: UnfinishedClass,
  findTarget: FindTarget,
  served: readonly LiveForeignKey[],
): void {
  const { table, members, names, fieldNames, findings } = newClass;
  const seen = [...served];
  for (const key of table.foreignKeys) {
    if (seen.some((other) => isAlike(key, other))) continue;
    seen.push(key);
    const target = findTarget(key.table, key.targetColumns);
    if (!target && key.columns.length > 1) {
      const to = `${tableName(key.table)} (${key.targetColumns.join(", ")})`;
      const reason = `is no relation, since ${to}, which it points to, is no class's key; its columns are plain fields`;
      findings.push({ kind: "check", subject: `${tableName(table)}.${key.name}`, reason });
    }
    if (!target || !key.columns.every((column) => fieldNames.has(column))) continue;
    const columns = columnsTo(target, key);
    const live = table.columns.filter(({ name }) => columns.includes(name));
    const optional = live.some(({ nullable }) => nullable);
    const isFixed = ({ name, generated }: LiveColumn): boolean => generated || fieldNames.get(name) === "id";
    const readOnly = live.some(isFixed) || undefined;
    const usable = key.onDelete === "cascade" || (key.onDelete === "clear" && optional);
    const wish = nameFor(target, columns);
    members.push({
      name: names.claim([wish, camelCase(target.name), `${wish}Record`], (stem) => [`${stem}Id`]),
      decorator: "BelongsTo",
      leading: [new Code(`() => ${target.name}`)],
      options: {
        columns,
        optional: optional || undefined,
        readOnly,
        databaseDefault: readOnly,
        onDelete: usable ? key.onDelete : undefined,
      },
      type: target.name,
      optional,
      target: target.name,
    });
  }
}
