/** Names a table. A dialect's `table` writes it as SQL, and the functions here show and compare it. */
export type TableRef = string | { readonly name: string; readonly table?: never };

export const tableRef = (name: string): TableRef & string => name;

/** As messages show it, and as Haricot's own tables store it. */
export const tableName = (table: TableRef): string => (typeof table === "string" ? table : table.name);

/** `fold` gives the form in which two names are the same, where a server may ignore their letter case. */
export function isSameTable(one: TableRef, other: TableRef, fold = (name: string): string => name): boolean {
  return fold(tableName(one)) === fold(tableName(other));
}
