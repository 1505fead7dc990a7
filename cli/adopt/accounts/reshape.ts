// The account tables as adopt is to see them: with the keys that their application relies on, but never declared.
import type { LiveForeignKey, LiveTable } from "../../../engine/db/catalog/catalog.js";
import type { Scope } from "../scope.js";
import { keyColumnOf } from "./pointers.js";
import type { AccountTables } from "./recognise.js";
import type { Step } from "./role-ways.js";

function withKey(table: LiveTable, key: readonly string[]): LiveTable {
  const former = { name: "primary", columns: table.primaryKey, unique: true, lowered: [], special: false };
  return {
    ...table,
    primaryKey: key,
    columns: table.columns.map((column) => (key.includes(column.name) ? { ...column, nullable: false } : column)),
    indexes: table.primaryKey.length > 0 ? [...table.indexes, former] : table.indexes,
  };
}

function withPointer(table: LiveTable, { column, target, targetColumn, backwards }: Step): LiveTable {
  const isIt = ({ columns }: LiveForeignKey): boolean => columns.includes(column.name);
  const declared = table.foreignKeys.find(isIt) ?? {
    name: column.name,
    columns: [column.name],
    table: { name: target.name, schema: target.schema },
    targetColumns: [targetColumn.name],
    onDelete: "refuse",
  };
  // An account's roles go when it does. Its column comes first, since that side of a join table owns the links.
  const key: LiveForeignKey = backwards ? { ...declared, onDelete: "cascade" } : declared;
  const place = ({ name }: { name: string }): number => (backwards && name === column.name ? 0 : 1);
  const columns = table.columns.length > 3 ? table.columns : table.columns.toSorted((a, b) => place(a) - place(b));
  return { ...table, columns, foreignKeys: [...table.foreignKeys.filter((other) => !isIt(other)), key] };
}

export function withAccountKeys(scope: Scope, { users, username, ways }: AccountTables): Scope {
  const shaped = new Map<LiveTable, LiveTable>([[users, users]]);
  const now = (table: LiveTable): LiveTable => shaped.get(table) ?? table;
  // Spring Security's authorities name an account by its username, even where it has a number too.
  const isNamed = ways.some(({ steps: [step] }) => step?.backwards && step.targetColumn === username);
  if (isNamed ? keyColumnOf(users) !== username : !keyColumnOf(users))
    shaped.set(users, withKey(users, [username.name]));
  for (const { steps, table, column } of ways) {
    for (const step of steps)
      shaped.set(step.table, withPointer(now(step.table), step)).set(step.target, now(step.target));
    const last = steps.at(-1);
    if (last?.backwards && table.primaryKey.length === 0)
      shaped.set(table, withKey(now(table), [last.column.name, column.name]));
  }
  const tables = [...new Set([...scope.tables, ...shaped.keys()])].map(now);
  return { ...scope, tables, catalog: { ...scope.catalog, tables: scope.catalog.tables.map(now) } };
}
