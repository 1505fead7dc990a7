import type { ColumnType } from "../../model/field-type.js";
import type { DatabaseError } from "../database-error.js";
import type { Sql } from "../sql.js";

/** A failure as the server reported it, whichever driver carried it. */
export interface ServerFailure {
  readonly sqlState: string;
  /** MySQL's error number. */
  readonly errorNumber?: number;
  /** With PostgreSQL's detail line, where there is one. */
  readonly message: string;
}

/** What differs between the engines' SQL. Expressions without parameters are plain strings. */
export interface Dialect {
  readonly name: "postgres" | "mysql";
  /** A write can return its rows to the rest of its statement. Without it, a transaction writes and then reads. */
  readonly supportsReturning: boolean;
  /** Ordered to-many rows can be gathered into JSON. Without it, each relation takes a statement of its own. */
  readonly supportsNestedRows: boolean;
  /** Null sorts as the largest value. Without it, a sort key is preceded by `is null`. */
  readonly sortsNullLast: boolean;
  /** An index scan can start at `(a, b) > (x, y)`. Without it, at the same written out with `or`. */
  readonly seeksByRow: boolean;

  /** Ends a SELECT whose rows are about to be changed, and lets others go on pointing to them where it can. */
  readonly lockForChange: string;
  /** Ends a SELECT whose rows must not change until the transaction ends. Others can take the same lock. */
  readonly lockForShare: string;
  /** Likewise for rows that must not be deleted. It lets others change them where it can. */
  readonly lockForReference: string;
  /** Ends a SELECT that must see all that has been committed. Empty at READ COMMITTED, where every SELECT does. */
  readonly lockForLatest: string;
  /** Stands before VALUES in an INSERT that gives a generated key its value. */
  readonly overridingKey: string;

  quote(identifier: string): string;
  /** A column's value as the text that its field type reads. */
  read(expression: string, type: ColumnType): string;
  /** Like `read`, but binding the text gives back the very same value, as a cursor needs. */
  readExactly(expression: string, type: ColumnType): string;
  /** A parameter from a field type's stored text. */
  bind(text: string | null, type: ColumnType): Sql;
  /** A text column's value as a key of this type, so that the key's index is used. */
  asKey(expression: string, type: ColumnType): string;
  /** `expression` is one of the values. The list is not empty. */
  among(expression: string, texts: readonly string[], type: ColumnType): Sql;
  /** The same for text, whatever its letter case. For a SELECT only; `stored` names the expression's column. */
  amongIgnoringCase(expression: string, texts: readonly string[], stored: { table: string; column: string }): Sql;
  /** The form in which a column is sorted, grouped and compared with `bind`'s values. */
  comparable(expression: string, type: ColumnType): string;
  /** True unless the column holds that value already; null equals null. */
  differs(expression: string, text: string | null, type: ColumnType): Sql;
  /** LIKE that ignores letter case, with `!` as the escape character. */
  like(expression: string, pattern: string): Sql;
  asFloat(expression: string): string;
  /** An MD5 over the texts, in which null, empty and neighbouring values stay apart. */
  digest(texts: readonly Sql[]): Sql;
  /** Text that changes with the set of keys that `from` gives, however many there are. */
  digestOfKeys(key: string, from: Sql): Sql;
  nextValue(sequence: string): Sql | undefined;
  /** True only if a foreign key on the column refuses at once to have a row of `target` deleted from under it. */
  hasRefusingKey(table: string, column: string, target: string): Sql;

  classify(failure: ServerFailure): DatabaseError;
}
