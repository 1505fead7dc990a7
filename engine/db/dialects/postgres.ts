import type { ColumnType } from "../../model/field-type.js";
import { tableName, type TableRef } from "../../model/table-ref.js";
import { DatabaseError, type FailureKind } from "../database-error.js";
import { empty, join, raw, type Sql, sql, type SqlText, sqlText, unchecked, Untyped } from "../sql.js";
import type { Dialect, ServerFailure } from "./dialect.js";

// The kinds that are missing here have several column types behind them, so the column decides.
const CASTS: Partial<Record<ColumnType["kind"], SqlText>> = {
  varchar: sqlText`text`,
  text: sqlText`text`,
  integer: sqlText`bigint`,
  bigint: sqlText`bigint`,
  decimal: sqlText`numeric`,
  boolean: sqlText`boolean`,
  date: sqlText`date`,
  uuid: sqlText`uuid`,
  json: sqlText`jsonb`,
};

const FAILURES: Readonly<Record<string, FailureKind>> = {
  "23505": "unique",
  "23503": "foreignKey",
  "23001": "foreignKey",
  "23502": "notNull",
  "23": "check",
  P0001: "check", // raised by a trigger
  "22": "badValue",
  "54000": "badValue", // too large for an index
  "40P01": "deadlock",
  "40001": "deadlock",
  "57014": "timeout",
  "55P03": "timeout",
  "08": "unavailable",
  "53": "unavailable",
  "57": "unavailable",
  "25006": "unavailable", // a reader, during failover
  "42P01": "missingTable",
  "42703": "missingColumn",
};

function bind(text: string | null, { kind }: ColumnType): Sql {
  if (text === null) return raw("null");
  const cast = CASTS[kind];
  if (cast) return sql`cast(${text} as ${raw(cast)})`;
  // `timestamptz` honours the offset and `timestamp` drops it, so both get UTC whatever the session's zone.
  return sql`${new Untyped(kind === "timestamp" && !/[-+]\d\d(:\d\d)*$/.test(text.slice(10)) ? `${text}+00` : text)}`;
}

/** In pg_trigger.tgtype, where 2 stands for BEFORE. */
const TRIGGER_BITS = { create: 4, delete: 8, update: 16 };

const EXACT_TEXTS: Partial<Record<ColumnType["kind"], string>> = {
  integer: String.raw`^-?\d{1,15}$`,
  float: String.raw`^-?[\d.]+(e.*)?$`,
  date: String.raw`^\d{4}-\d\d-\d\d$`,
  timestamp: String.raw`^\d{4}-\S+ [\d:]{8}(\.\d{1,3})?([-+][\d:]+)?$`,
  // No number has more digits than a double keeps.
  json: String.raw`^(?!.*[\d.]{16})`,
};

function isReadExactly(expression: SqlText, type: ColumnType): Sql | undefined {
  const fraction = type.kind === "decimal" && type.scale > 0 ? String.raw`\.\d{${type.scale}}` : "";
  const pattern = type.kind === "decimal" ? String.raw`^-?\d+${fraction}$` : EXACT_TEXTS[type.kind];
  if (pattern === undefined) return undefined;
  const text = raw(sqlText`cast(${expression} as text)`);
  // A column of type json keeps its text as it was given.
  const isSame = type.kind === "json" ? sql` and ${text} = cast(cast(${raw(expression)} as jsonb) as text)` : empty;
  return sql`(${text} ~ cast(${pattern} as text)${isSame}) is not false`;
}

function classify({ sqlState, message }: ServerFailure): DatabaseError {
  const kind = FAILURES[sqlState] ?? FAILURES[sqlState.slice(0, 2)] ?? "other";
  const columns = /Key \((.+?)\)=\(/.exec(message)?.[1] ?? /null value in column "(.+?)"/.exec(message)?.[1];
  return new DatabaseError(kind, message, {
    unsupported: sqlState === "0A000" || sqlState === "42501",
    constraint: /constraint "(.+?)"/.exec(message)?.[1],
    columns: columns?.split(", ").map((column) => column.replace(/^lower\(+|\)*(::\w+)?\)*$|"/g, "")),
  });
}

const quote = (name: string): SqlText => unchecked(`"${name.includes('"') ? name.replaceAll('"', '""') : name}"`);
const table = (ref: TableRef): SqlText => quote(tableName(ref));

export const postgres: Dialect = {
  name: "postgres",
  supportsReturning: true,
  supportsNestedRows: true,
  sortsNullLast: true,
  seeksByRow: true,
  lockForChange: sqlText`for no key update`,
  lockForShare: sqlText`for share`,
  lockForReference: sqlText`for key share`,
  lockForLatest: sqlText``,
  overridingKey: sqlText` overriding system value`,

  quote,
  table,
  read: (expression) => sqlText`cast(${expression} as text)`,
  readExactly: (expression) => sqlText`cast(${expression} as text)`,
  bind,
  asKey: (expression, { kind }) => sqlText`cast(${expression} as ${CASTS[kind] ?? "text"})`,
  among(expression, texts, type) {
    const cast = CASTS[type.kind];
    if (!cast) return sql`${raw(expression)} in (${join(texts.map((text) => bind(text, type)))})`;
    // One parameter keeps the statement the same, and short, for a list of any length.
    const array = `{${texts.map((text) => `"${text.replace(/["\\]/g, "\\$&")}"`).join()}}`;
    return sql`${raw(expression)} = any(cast(${array} as ${raw(cast)}[]))`;
  },
  amongIgnoringCase: (expression, texts) =>
    sql`lower(${raw(expression)}) in (${join(texts.map((text) => sql`lower(cast(${text} as text))`))})`,
  comparable: (expression) => expression,
  differs(expression, text, type) {
    const column = type.kind === "json" ? sqlText`cast(${expression} as jsonb)` : expression;
    return sql`${raw(column)} is distinct from ${bind(text, type)}`;
  },
  like: (expression, pattern) => sql`${raw(expression)} ilike ${pattern} escape '!'`,
  asFloat: (expression) => sqlText`cast(${expression} as double precision)`,
  digest: (texts) => sql`md5(cast(row(${join(texts)}) as text))`,
  digestOfKeys: (key, from) => sql`(select string_agg(cast(${raw(key)} as text), ',' order by ${raw(key)}) ${from})`,
  nextValue: (sequence) => sql`nextval(cast(cast(${quote(sequence)} as text) as regclass))`,
  hasRefusingKey: (source, column, target) => sql`exists (
    select 1 from pg_constraint k join pg_attribute a on a.attrelid = k.conrelid and k.conkey = array[a.attnum]
    where k.conrelid = to_regclass(cast(${table(source)} as text)) and cast(a.attname as text) = cast(${column} as text)
      and k.confrelid = to_regclass(cast(${table(target)} as text)) and k.confdeltype in ('a', 'r') and not k.condeferred)`,
  hasNoTrigger: (ref, action) => sql`not exists (
    select 1 from pg_trigger g where g.tgrelid = to_regclass(cast(${table(ref)} as text)) and not g.tgisinternal
      and g.tgtype & ${raw(TRIGGER_BITS[action])} > 0${raw(action === "update" ? " and not (g.tgtype & 2 > 0 and cardinality(g.tgattr) = 0)" : "")})`,
  isReadExactly,
  classify,
};
