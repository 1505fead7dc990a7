/** Names a table or a sequence. A dialect's `table` writes it as SQL, and the functions here show and compare it. */
export interface TableRef {
  readonly name: string;
  /** On MySQL, a database. Without it, the connection's own. */
  readonly schema?: string;
  /** A resource and a field have a name too, and must not pass for their table. */
  readonly table?: never;
}

export const tableRef = (name: string, schema?: string | null): TableRef => (schema ? { schema, name } : { name });

/** From a name as a class writes it: `sales.customer`, or `customer` for the one in `schema`. */
export function parseTableName(text: string, schema?: string): TableRef {
  const [, named, name] = /^([^.]+)\.(.+)$/s.exec(text) ?? [];
  return name === undefined ? tableRef(text, schema) : tableRef(name, named);
}

/** As messages show it. */
export const tableName = ({ schema, name }: TableRef): string => (schema === undefined ? name : `${schema}.${name}`);

/** A key for maps. A name may hold a dot, but no NUL. */
export const tableId = ({ schema, name }: TableRef): string => (schema === undefined ? name : `${schema}\0${name}`);

export const tableWithId = (id: string): TableRef => tableRef(id.slice(id.indexOf("\0") + 1), /^(.*)\0/s.exec(id)?.[1]);

/** `fold` gives the form in which two names are the same, where a server may ignore their letter case. */
export function isSameTable(one: TableRef, other: TableRef, fold = (name: string): string => name): boolean {
  return fold(tableId(one)) === fold(tableId(other));
}

export const schemasOf = (tables: readonly TableRef[]): string[] => [
  ...new Set(tables.flatMap(({ schema }) => schema ?? [])),
];
