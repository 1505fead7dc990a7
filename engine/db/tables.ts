// What a migration makes the database look like.
import type { ColumnType } from "../model/field-type.js";
import type { OnDelete } from "../model/model.js";
import type { TableRef } from "../model/table-ref.js";
import type { Executor } from "./database.js";

export interface ColumnSpec {
  readonly name: string;
  readonly type: ColumnType;
  readonly nullable: boolean;
  /** The database numbers new rows. */
  readonly identity?: boolean;
  /** As stored text. */
  readonly default?: string;
  readonly formerNames?: readonly string[];
  /** Without `onDelete` it is only stored as that column is, and its key is among the table's `foreignKeys`. */
  readonly references?: { readonly table: TableRef; readonly column: string; readonly onDelete?: OnDelete };
  /** What existing rows get, where there is no default: the time, or stored text made anew for each. */
  readonly fill?: "now" | (() => string);
  /** Where the column has no default, new ids come from this sequence. */
  readonly sequence?: TableRef;
  /** `Item.name`, for messages. */
  readonly declaredAs?: string;
}

export interface ForeignKeySpec {
  readonly columns: readonly string[];
  readonly table: TableRef;
  readonly targetColumns: readonly string[];
  readonly onDelete: OnDelete;
}

export interface IndexSpec {
  readonly columns: readonly string[];
  readonly unique: boolean;
  /** Rows that tie in it are read in the order of the table's key. */
  readonly ordered?: boolean;
  /** It is there for a foreign key, and no class asks for it. */
  readonly implied?: boolean;
}

export interface TableSpec extends TableRef {
  readonly columns: readonly ColumnSpec[];
  readonly primaryKey: readonly string[];
  /** Its class makes ids from the key's columns, in this order. */
  readonly idHasParts?: boolean;
  /** Those of several columns, and those whose column is another field's. */
  readonly foreignKeys?: readonly ForeignKeySpec[];
  readonly indexes: readonly IndexSpec[];
  /** Columns that each get an index for finding text inside them. */
  readonly searched?: readonly string[];
  /** Only checked: never created or altered. */
  readonly view?: boolean;
  /** Another application's: never created. */
  readonly existing?: boolean;
  /** `Item`, or `Item.tags` for a join table, for messages. */
  readonly declaredAs?: string;
  /** Each is a `tableId`. */
  readonly formerNames?: readonly string[];
  /** For Haricot's own: is called before another table's column becomes a list, and again afterwards. */
  readonly onBecomingList?: (db: Executor, table: TableRef, column: string) => Promise<void>;
}

/** One of Haricot's own tables. What its `table_name` and `column_name` hold follows a rename that is taken back. */
export interface OwnTableSpec extends TableSpec {
  readonly name: `haricot_${string}`;
}
