// What a live database looks like, in terms that are the same on every engine.
import type { OnDelete } from "../../model/model.js";
import type { TableRef } from "../../model/table-ref.js";

export type StoredType =
  | { readonly kind: "varchar"; readonly length: number }
  /** `length` is in bytes, where the type has a limit that a value could reach. */
  | { readonly kind: "text"; readonly length?: number }
  | { readonly kind: "integer"; readonly min: bigint; readonly max: bigint }
  /** PostgreSQL's bare `numeric` has neither. */
  | { readonly kind: "decimal"; readonly precision?: number; readonly scale?: number }
  | { readonly kind: "enum"; readonly values: readonly string[] }
  | { readonly kind: "set"; readonly values: readonly string[] }
  | { readonly kind: "time"; readonly precision: number; readonly zoned?: boolean }
  /** With `fixed`, every value has that length. */
  | { readonly kind: "binary" | "bits"; readonly length?: number; readonly fixed?: boolean }
  | { readonly kind: "array"; readonly element: StoredType }
  | { readonly kind: "interval" | "money" | "geometry" }
  | { readonly kind: "float" | "boolean" | "date" | "timestamp" | "uuid" | "json" | "other" };

export interface Storage {
  /** As DDL spells it: `int(10) unsigned`. */
  readonly sqlType: string;
  readonly collation?: string;
  readonly type: StoredType;
}

export interface LiveDefault {
  /** What follows `default` in DDL. */
  readonly sql: string;
  /** The value, unless it is computed for each row. */
  readonly constant?: string;
}

export interface LiveColumn extends Storage {
  readonly name: string;
  readonly nullable: boolean;
  readonly identity: boolean;
  /** Only the database writes it. */
  readonly generated: boolean;
  /** The database sets it anew whenever the row changes. */
  readonly refreshed: boolean;
  /** Its own comparisons ignore letter case. */
  readonly ignoresCase: boolean;
  /** Changing its type would lose a domain or a check, or be refused because a view uses it. */
  readonly pinned: boolean;
  /** Its type is a domain. `sqlType` and `type` are what lies under it. */
  readonly domain?: boolean;
  readonly default?: LiveDefault;
  readonly comment: string;
}

export interface LiveIndex {
  readonly name: string;
  readonly columns: readonly string[];
  readonly unique: boolean;
  /** The columns that are indexed in lower case. */
  readonly lowered: readonly string[];
  /** Partial, on an expression, or of a special kind: `columns` does not describe it. */
  readonly special: boolean;
  /** It finds text anywhere inside each of its columns, in every row. */
  readonly searches?: boolean;
  /** Its concurrent build has failed, or is under way. */
  readonly invalid?: boolean;
}

export interface LiveForeignKey {
  readonly name: string;
  readonly columns: readonly string[];
  /** With its schema, unless that is the connection's own. */
  readonly table: TableRef;
  readonly targetColumns: readonly string[];
  readonly onDelete: OnDelete;
  /** It guards new rows, but the earlier ones have not been checked. */
  readonly unvalidated?: boolean;
}

export interface LiveTable extends TableRef {
  readonly view: boolean;
  /** False for a view, and for a storage engine such as MyISAM. */
  readonly supportsForeignKeys: boolean;
  readonly partitioned?: boolean;
  readonly comment: string;
  readonly columns: readonly LiveColumn[];
  readonly primaryKey: readonly string[];
  /** Without the primary key. */
  readonly indexes: readonly LiveIndex[];
  readonly foreignKeys: readonly LiveForeignKey[];
}

export interface Catalog {
  /** Those in the connection's own schema have no `schema`. */
  readonly tables: readonly LiveTable[];
  /** Its name. On PostgreSQL it is read only along with other schemas. */
  readonly ownSchema?: string;
  /** The other schemas that were asked for, as far as they exist. */
  readonly schemas: readonly string[];
  /** The collations that Haricot uses, as far as this server has them. */
  readonly collations: { readonly exact?: string; readonly ignoreCase?: string };
  /** The form in which two names are the same to this server. */
  readonly tableKey: (name: string) => string;
  readonly columnKey: (name: string) => string;
}

export function integerOf(bits: number, unsigned = false): StoredType {
  const count = 2n ** BigInt(bits);
  return unsigned
    ? { kind: "integer", min: 0n, max: count - 1n }
    : { kind: "integer", min: -count / 2n, max: count / 2n - 1n };
}

/** Whether these are the columns of the primary key, or of a unique index. */
export function isUniqueSet({ primaryKey, indexes }: LiveTable, columns: readonly string[]): boolean {
  const keys = indexes.filter(({ unique, special, lowered }) => unique && !special && lowered.length === 0);
  const isSame = (key: readonly string[]): boolean =>
    key.length === columns.length && key.every((name) => columns.includes(name));
  return isSame(primaryKey) || keys.some((key) => isSame(key.columns));
}

/** Whether no two rows can share a value of this column. */
export function isUniqueColumn(table: LiveTable, column: string): boolean {
  return isUniqueSet(table, [column]);
}
