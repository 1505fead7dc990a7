import type { Dialect } from "../../db/dialects/dialect.js";
import { raw, type Sql, sql, type SqlText, sqlText } from "../../db/sql.js";
import type { Value } from "../../model/field-type.js";
import type { Key } from "../../model/key.js";

/** The columns that hold a record's id in one statement: its key, a foreign key, or one side of a join table. */
export class IdColumns {
  /** `list` is for ORDER BY, PARTITION BY and the columns of an INSERT. */
  constructor(
    private readonly dialect: Dialect,
    private readonly key: Key,
    readonly list: SqlText,
  ) {}

  /** The id as the text that `Key.fromText` reads. */
  get text(): SqlText {
    return this.dialect.read(this.list, this.key.type.column);
  }

  /** The values for `list`, from an id's text. */
  bind(text: string): Sql {
    return this.dialect.bind(text, this.key.type.column);
  }

  is(id: Value): Sql {
    return sql`${raw(this.list)} = ${this.bind(this.key.toText(id))}`;
  }

  /** The list is not empty. */
  isAmong(texts: readonly string[]): Sql {
    return this.dialect.among(this.list, texts, this.key.type.column);
  }

  isAfter(text: string): Sql {
    return sql`${raw(this.list)} > ${this.bind(text)}`;
  }

  equals(other: IdColumns): SqlText {
    return sqlText`${this.list} = ${other.list}`;
  }

  /** Joins a column of Haricot's own, which holds ids as text. */
  equalsText(column: SqlText): SqlText {
    return sqlText`${this.list} = ${this.dialect.asKey(column, this.key.type.column)}`;
  }

  /** For the select list of a subquery. */
  as(name: SqlText): SqlText {
    return sqlText`${this.list} as ${name}`;
  }
}
