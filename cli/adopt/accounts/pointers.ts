// The columns by which account tables point to each other. Many have no foreign keys, so their names count too.
import { snakeCase } from "change-case";
import pluralize from "pluralize";
import type { LiveColumn, LiveTable } from "../../../engine/db/catalog/catalog.js";
import { isSameTable } from "../../../engine/model/table-ref.js";
import { isText } from "./values.js";

export interface Pointer {
  readonly table: LiveTable;
  readonly column: LiveColumn;
  readonly target: LiveTable;
  readonly targetColumn: LiveColumn;
  /** The database has a foreign key for it. */
  readonly declared: boolean;
}

export const plainName = ({ name }: { readonly name: string }): string => snakeCase(name) || name;
const squashed = (name: string): string => snakeCase(name).replaceAll("_", "");

/** The table's key, if that is one column. */
export function keyColumnOf({ primaryKey, indexes, columns }: LiveTable): LiveColumn | undefined {
  const unique = indexes.filter((index) => index.unique && !index.special).map((index) => index.columns);
  const [name] = (primaryKey.length > 0 ? [primaryKey] : unique).find((key) => key.length === 1) ?? [];
  return columns.find((column) => column.name === name && !column.nullable);
}

function namesForKey(target: LiveTable, key: LiveColumn): string[] {
  const words = plainName(target).split("_");
  const stems = [words.join(""), words.at(-1) ?? ""].flatMap((stem) => [stem, pluralize.singular(stem)]);
  const own = squashed(key.name);
  const marked = stems.flatMap((stem) => [`${stem}id`, `id${stem}`, `fk${stem}`, stem + own, `${stem[0]}id`]);
  return ["id", "name", "code", "uuid"].includes(own) ? marked : [own, ...marked];
}

const areAlike = (a: LiveColumn, b: LiveColumn): boolean => a.type.kind === b.type.kind || (isText(a) && isText(b));

/** `username` is a further column of the target by which others may name its rows. */
export function pointersTo(target: LiveTable, table: LiveTable, username?: LiveColumn): Pointer[] {
  const key = keyColumnOf(target);
  const targets = [key, username].filter((column) => column !== undefined);
  return table.columns.flatMap((column): Pointer | [] => {
    const foreignKey = table.foreignKeys.find(({ columns }) => columns.includes(column.name));
    if (foreignKey) {
      const isTo = foreignKey.columns.length === 1 && isSameTable(foreignKey.table, target);
      const targetColumn = targets.find(({ name }) => isTo && name === foreignKey.targetColumns[0]);
      return targetColumn ? { table, column, target, targetColumn, declared: true } : [];
    }
    if (table === target || table.schema !== target.schema || column.identity) return [];
    const targetColumn = targets.find(
      (one) =>
        areAlike(one, column) &&
        (one === key ? namesForKey(target, one) : [squashed(one.name), "username"]).includes(squashed(column.name)),
    );
    return targetColumn ? { table, column, target, targetColumn, declared: false } : [];
  });
}
