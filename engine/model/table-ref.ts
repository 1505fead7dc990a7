/** Names a table. A dialect's `table` writes it as SQL, and the functions here show and compare it. */
export interface TableRef {
  readonly name: string;
  /** A resource and a field have a name too, and must not pass for their table. */
  readonly table?: never;
}

export const tableRef = (name: string): TableRef => ({ name });

/** As messages show it, and as Haricot's own tables store it. */
export const tableName = ({ name }: TableRef): string => name;

/** `fold` gives the form in which two names are the same, where a server may ignore their letter case. */
export function isSameTable(one: TableRef, other: TableRef, fold = (name: string): string => name): boolean {
  return fold(one.name) === fold(other.name);
}
