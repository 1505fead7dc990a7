import type { ColumnType } from "../../../model/field-type.js";
import type { TableRef } from "../../../model/table-ref.js";
import type { Catalog, LiveColumn, Storage } from "../../catalog/catalog.js";
import type { Dialect } from "../../dialects/dialect.js";
import type { Sql, SqlText } from "../../sql.js";
import { mysqlDdl } from "./mysql.js";
import { postgresDdl } from "./postgres.js";

/** A column as DDL is to leave it. */
export interface ColumnDefinition extends Storage, Pick<LiveColumn, "name" | "nullable" | "identity" | "comment"> {
  readonly defaultSql?: string;
}

export interface IndexDefinition {
  readonly name: string;
  readonly unique: boolean;
  readonly parts: readonly { readonly column: string; readonly lowered: boolean; readonly prefix?: number }[];
}

/** Indexes that find text anywhere inside a column. They come with an extension. */
export interface SearchIndexDdl {
  readonly extension: string;
  /** Gives a row if the server has the extension, with its schema if the database has it too. */
  readonly findExtension: Sql;
  readonly addExtension: string;
  /** The column types that can have one. */
  readonly sqlTypes: RegExp;
  /** `stripped` indexes the column without its accents, as the dialect's `search` asks for it. */
  create(
    table: TableRef,
    name: string,
    column: string,
    options: { readonly extensionSchema?: string; readonly stripped?: boolean },
  ): string;
  /** Gives a row if this account may add an index to the table. */
  mayIndex(table: TableRef): Sql;
  analyze(table: TableRef): string;
}

/** Forms that let writes through while a filled table is read. */
export interface OnlineDdl {
  /** From a plain `create index`. It cannot run in a transaction. */
  concurrently(createIndex: string): string;
  dropIndexIfThere(name: string, table: TableRef): string;
  /** From a plain `add constraint`. It then guards new rows only, until it is validated. */
  unvalidated(addConstraint: string): string;
  validate(table: TableRef, constraint: string): string;
}

/** What differs between the engines' DDL. Where DDL is not transactional, each statement leaves a state to resume from. */
export interface Ddl {
  /** A failed migration rolls back whole. Without it, the next run goes on from where this one stopped. */
  readonly transactional: boolean;
  /** A foreign key needs an index, and the same type on both sides, and has to go while either side changes. */
  readonly rigidForeignKeys: boolean;
  /** Letter case is ignored through an index on `lower()`. Without it, through the column's collation. */
  readonly lowersIndexes: boolean;
  /** Every index ends on the table's key by itself. Without it, an ordered one names the key last. */
  readonly indexesEndOnKey: boolean;
  /** Bytes that a row's varchar columns, and an index's, may add up to, with the type for text that does not fit. */
  readonly limits?: { readonly rowBytes: number; readonly keyBytes: number; readonly overflowType: Storage };
  /** Without them, a search reads rows until its page is full. */
  readonly searchIndexes?: SearchIndexDdl;
  /** Without it, the plain statements let writes through by themselves. */
  readonly online?: OnlineDdl;
  /** The present instant, for a timestamp column. */
  readonly now: string;

  /**
   * Keeps others from the table: from everything, from writes, or only from vacuuming and altering it. That lasts until
   * the transaction ends, and so for just a moment where DDL is not transactional.
   */
  lockTable(table: TableRef, against: "all" | "writes" | "upkeep"): string;

  storageOf(type: ColumnType): Storage;
  /** Stored text as a constant. */
  literal(text: string, storage: Storage): SqlText;
  matches(text: SqlText, pattern: string): SqlText;
  /** Text that is not JSON, where the engine can tell without failing. */
  isNotJson?(text: SqlText): SqlText;
  /** The form in which values are equal once the column has that storage. */
  compared(expression: SqlText, storage: Storage, ignoreCase: boolean): SqlText;

  /** Without sequences, the key numbers itself. */
  createSequence?(sequence: TableRef): string;
  createTable(
    table: TableRef,
    columns: readonly ColumnDefinition[],
    primaryKey: readonly string[],
    comment: string,
  ): string[];
  /** `to` names its schema if that is another, even the connection's own. */
  renameTable(from: TableRef, to: TableRef, comment?: string): string[];
  addColumn(table: TableRef, column: ColumnDefinition): string[];
  alterColumn(table: TableRef, from: ColumnDefinition, to: ColumnDefinition): string[];
  /** Makes each value a list of one. `to` differs from `from` in its type, and has no default. */
  makeList(table: TableRef, from: ColumnDefinition, to: ColumnDefinition): string[];
  createIndex(table: TableRef, index: IndexDefinition): string;
  renameIndex(table: TableRef, from: string, to: string): string;
  dropIndex(table: TableRef, name: string): string;
  dropForeignKey(table: TableRef, name: string): string;
}

export function ddlFor({ name }: Dialect, { collations }: Catalog): Ddl {
  return name === "mysql" ? mysqlDdl(collations) : postgresDdl;
}

export function storageOf({ sqlType, collation, type }: Storage): Storage {
  return { sqlType, collation, type };
}

export function definitionOf(live: LiveColumn): ColumnDefinition {
  const { name, nullable, identity, comment } = live;
  return { ...storageOf(live), name, nullable, identity, comment, defaultSql: live.default?.sql };
}
