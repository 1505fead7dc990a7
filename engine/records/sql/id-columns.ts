import type { Dialect } from "../../db/dialects/dialect.js";
import { join, joinText, raw, type Sql, sql, type SqlText, sqlText } from "../../db/sql.js";
import type { Value } from "../../model/field-type.js";
import type { Key } from "../../model/key.js";

/** The names under which a subquery selects an id's columns. */
export const selectedNames = ({ fields }: Key, name: SqlText): SqlText[] =>
  fields.map((_field, place) => (place === 0 ? name : sqlText`${name}_${place}`));

/**
 * The columns that hold a record's id in one statement: its key, a foreign key, or one side of a join table.
 * `CompositeIdColumns` is for an id that is not simply the value of one column.
 */
export class IdColumns {
  /** For ORDER BY and PARTITION BY. */
  readonly list: SqlText;

  constructor(
    protected readonly dialect: Dialect,
    protected readonly key: Key,
    readonly columns: readonly SqlText[],
  ) {
    this.list = joinText(columns);
  }

  /** The id as the text that `Key.fromText` reads. */
  get text(): SqlText {
    return this.dialect.read(this.list, this.key.type.column);
  }

  /** The id as one expression. */
  get value(): SqlText {
    return this.list;
  }

  /** The order that `isAfter` goes by. */
  get order(): SqlText {
    const types = this.key.fields.map(({ type }) => type.column);
    return joinText(types.map((type, place) => this.dialect.comparable(this.columns[place] as SqlText, type)));
  }

  /** For `case <subject> when <matches> then …`. */
  get subject(): Sql {
    return raw(this.list);
  }

  matches(text: string): Sql {
    return this.dialect.bind(text, this.key.type.column);
  }

  is(id: Value): Sql {
    return sql`${raw(this.list)} = ${this.matches(this.key.toText(id))}`;
  }

  /** The list is not empty. */
  isAmong(texts: readonly string[]): Sql {
    return this.dialect.among(this.list, texts, this.key.type.column);
  }

  isAfter(text: string): Sql {
    return sql`${raw(this.list)} > ${this.matches(text)}`;
  }

  /** One null column is enough for a foreign key to point to nothing. */
  get isNull(): Sql {
    const nulls = this.columns.map((column) => raw(sqlText`${column} is null`));
    return sql`(${join(nulls, " or ")})`;
  }

  equals(other: IdColumns): SqlText {
    const pairs = this.columns.map((column, place) => sqlText`${column} = ${other.columns[place] as SqlText}`);
    return joinText(pairs, " and ");
  }

  /** Joins a column of Haricot's own, which holds ids as text. */
  equalsText(column: SqlText): SqlText {
    const type = this.key.type.column;
    // PostgreSQL casts text to an enum only by the enum's name.
    if (type.kind === "enum" && this.dialect.name === "postgres") return sqlText`${this.text} = ${column}`;
    return sqlText`${this.list} = ${this.dialect.asKey(column, type)}`;
  }

  /** For the select list of a subquery. */
  as(name: SqlText): SqlText {
    const names = selectedNames(this.key, name);
    return joinText(this.columns.map((column, place) => sqlText`${column} as ${names[place] as SqlText}`));
  }
}
