// The SQL for an id that is made of parts. It gives the same text as `model/id-format.ts`.
import type { Dialect } from "../../db/dialects/dialect.js";
import { empty, join, joinText, raw, type Sql, sql, type SqlText, sqlText } from "../../db/sql.js";
import type { ColumnType, FieldType } from "../../model/field-type.js";
import { grouped } from "../../model/grouped.js";
import { type IdFormat, isRegular, NEEDS_ESCAPE, SEPARATOR, toPart } from "../../model/id-format.js";
import type { Key } from "../../model/key.js";
import { IdColumns } from "./id-columns.js";
import { recordIdSql } from "./record-id.js";

interface TextFunctions {
  /** `text` is the column as it is read. */
  readonly timestamp: (column: SqlText, text: SqlText) => SqlText;
  readonly boolean: (column: SqlText) => SqlText;
  readonly number: (column: SqlText) => SqlText;
  readonly escape: (text: SqlText) => SqlText;
  /** Null if one of them is. The result is compared exactly, whatever the columns' collations. */
  readonly concat: (texts: readonly SqlText[]) => SqlText;
}

const FUNCTIONS: Record<Dialect["name"], TextFunctions> = {
  postgres: {
    // The literal takes the column's type, so this is UTC for a column with a zone, whatever the session's.
    timestamp: (column) =>
      sqlText`case when ${column} >= '0001-01-01 00:00:00+00' and ${column} < '10000-01-01 00:00:00+00' then to_char(timestamp '1970-01-01' + (${column} - '1970-01-01 00:00:00+00'), 'YYYYMMDD"T"HH24MISSUS') else cast(${column} as text) end`,
    boolean: (column) => sqlText`cast(${column} as integer)`,
    number: (column) => column,
    escape: (text) =>
      sqlText`case when (${text}) collate "C" ~ '${NEEDS_ESCAPE}' then '_' || translate(encode(convert_to(${text}, 'UTF8'), 'base64'), '+/=' || chr(10), '-_') else ${text} end`,
    concat: (texts) => sqlText`((${joinText(texts, " || ")}) collate "default")`,
  },
  mysql: {
    timestamp: (_column, text) => sqlText`insert(rpad(regexp_replace(${text}, '[^0-9]', ''), 20, '0'), 9, 0, 'T')`,
    boolean: (column) => column,
    // Without the zeros of ZEROFILL.
    number: (column) => sqlText`(${column} + 0)`,
    escape: (text) =>
      sqlText`case when ${text} collate utf8mb4_bin regexp '${NEEDS_ESCAPE}' then concat('_', replace(replace(regexp_replace(convert(to_base64(${text}) using utf8mb4), '[^A-Za-z0-9+/]', ''), '+', '-'), '/', '_')) else ${text} end`,
    concat: (texts) => sqlText`(convert(concat(${joinText(texts)}) using utf8mb4) collate utf8mb4_bin)`,
  },
};

/** What `toPart` gives for the column's value. */
function partText(dialect: Dialect, column: SqlText, type: ColumnType): SqlText {
  const functions = FUNCTIONS[dialect.name];
  switch (type.kind) {
    case "timestamp":
      return functions.timestamp(column, dialect.read(column, type));
    case "boolean":
      return dialect.read(functions.boolean(column), type);
    case "integer":
    case "bigint":
      return dialect.read(functions.number(column), type);
    case "decimal":
    case "numeric": {
      const text = dialect.read(functions.number(column), type);
      return sqlText`case when ${text} like '%.%' then trim(trailing '.' from trim(trailing '0' from ${text})) else ${text} end`;
    }
    default:
      return dialect.readExactly(column, type);
  }
}

const NEVER_ESCAPED = ["integer", "bigint", "boolean", "uuid"];

/**
 * How a value of a key's column is bound. Text goes with no type, as an enum's value does: cast to `text`, it would be
 * compared with a `char(n)` or `citext` column by other rules than those of the key's index.
 */
export const asKeyPart = (type: ColumnType): ColumnType =>
  type.kind === "varchar" ? { kind: "enum", length: type.length } : type;

export class CompositeIdColumns extends IdColumns {
  readonly #types: readonly FieldType[];

  constructor(dialect: Dialect, key: Key, columns: readonly SqlText[]) {
    super(dialect, key, columns);
    this.#types = (key.format as IdFormat).types;
  }

  override get text(): SqlText {
    const { escape, concat } = FUNCTIONS[this.dialect.name];
    const parts = this.#types.map(({ column: type }, place) => {
      const text = partText(this.dialect, this.#column(place), type);
      return NEVER_ESCAPED.includes(type.kind) ? text : escape(text);
    });
    const joined = parts.flatMap((part) => [part, sqlText`'${SEPARATOR}'`]);
    return concat(parts.length > 1 ? joined.slice(0, -1) : joined);
  }

  override get value(): SqlText {
    return this.text;
  }

  override get subject(): Sql {
    return empty;
  }

  override matches(text: string): Sql {
    return this.is(text);
  }

  override is(id: string): Sql {
    return this.isAmong([id]);
  }

  /** Ids that differ in their last part alone share a term, as the lines of one order do. */
  override isAmong(texts: readonly string[]): Sql {
    const last = this.#types.length - 1;
    const rows = texts.map((text) => this.key.split(text));
    const terms = [...grouped(rows, (parts) => JSON.stringify(parts.slice(0, last))).values()].map((alike) => {
      const leading = alike[0].slice(0, last).map((part, place) => this.#holds(place, [part]));
      const endings = alike.map((parts) => parts[last] ?? "");
      return join([...leading, this.#holds(last, endings)], " and ");
    });
    return sql`(${join(terms, " or ")})`;
  }

  override isAfter(text: string): Sql {
    const parts = this.key.split(text);
    const terms = this.#types.map(({ column: type }, place) => {
      const same = parts.slice(0, place).map((part, earlier) => this.#holds(earlier, [part]));
      const column = raw(this.dialect.comparable(this.#column(place), type));
      return join([...same, sql`${column} > ${this.dialect.bind(parts[place] ?? "", asKeyPart(type))}`], " and ");
    });
    return sql`(${join(terms, " or ")})`;
  }

  /** It cannot use the key's index. */
  override equalsText(column: SqlText): SqlText {
    return sqlText`${recordIdSql(this.dialect, this.key, this.text)} = ${column}`;
  }

  #column(place: number): SqlText {
    return this.columns[place] as SqlText;
  }

  /** A text that is no value of the type is compared as text, since the database might refuse it as a value. */
  #holds(place: number, texts: readonly string[]): Sql {
    const { dialect } = this;
    const [type, column] = [this.#types[place] as FieldType, this.#column(place)];
    const byKind = grouped(texts, (text) => isRegular(type, text));
    const [regular, odd = []] = [byKind.get(true), byKind.get(false)];
    const terms = odd.map((text) => sql`${raw(partText(dialect, column, type.column))} = ${toPart(type, text)}`);
    const bound = asKeyPart(type.column);
    if (regular?.length === 1)
      terms.push(sql`${raw(dialect.operand(column, bound))} = ${dialect.bind(regular[0] as string, bound)}`);
    else if (regular) terms.push(dialect.among(column, regular, bound));
    return terms.length > 1 ? sql`(${join(terms, " or ")})` : join(terms);
  }
}
