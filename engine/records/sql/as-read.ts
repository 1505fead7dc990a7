// A read drops a timestamp's microseconds, and gives six digits of MySQL's FLOAT. A filter has to agree with it.
import { raw, type Sql, sql, type SqlText } from "../../db/sql.js";
import type { Comparison, Value } from "../../model/field-type.js";
import type { Field } from "../../model/model.js";
import { specialValueOf } from "../../model/special-values.js";
import type { SqlBuilder } from "./builder.js";

export const SIGNS = { eq: "=", lt: "<", lte: "<=", gt: ">", gte: ">=" } as const;

/** More than rounding to six digits can move a number, as a share of it. */
const FLOAT_MARGIN = 1e-5;

/** Bounds for the stored values that read as one of these. An index serves them. */
function boundsOf({ dialect }: SqlBuilder, { type }: Field, values: readonly Value[]): [low: Sql, high: Sql] {
  const bind = (text: string): Sql => dialect.bind(text, type.column);
  const texts = values.map((value) => type.toStored(value)).toSorted();
  if (type.column.kind === "timestamp") return [bind(texts[0] ?? ""), bind(`${texts.at(-1)}999`)];
  const numbers = texts.map(Number);
  const [least, most] = [Math.min(...numbers), Math.max(...numbers)];
  return [
    bind(String(Math.max(least - Math.abs(least) * FLOAT_MARGIN, -Number.MAX_VALUE))),
    bind(String(Math.min(most + Math.abs(most) * FLOAT_MARGIN, Number.MAX_VALUE))),
  ];
}

/** A time zone can move a time out of the years 1 to 9999, so its stored text decides too. */
const isOrdinary = ({ type }: Field, value: Value): boolean =>
  specialValueOf(type.column, value) === undefined &&
  (type.column.kind !== "timestamp" || /^\d{4}-.*\.\d{3}$/.test(type.toStored(value)));

/** Undefined where a plain comparison does. */
export function comparedAsRead(
  builder: SqlBuilder,
  alias: SqlText,
  field: Field,
  { kind, value }: Comparison,
): Sql | undefined {
  const column = builder.column(alias, field);
  const coarse = builder.dialect.coarsened(column, field.type.column);
  if (!coarse || !isOrdinary(field, value)) return undefined;
  const [stored, sign] = [raw(column), raw(SIGNS[kind])];
  const [low, high] = boundsOf(builder, field, [value]);
  const between = sql`${stored} between ${low} and ${high}`;
  // A timestamp's bounds are exact, and need no second test.
  if (field.type.column.kind === "timestamp")
    return kind === "eq" ? between : sql`${stored} ${sign} ${kind === "lt" || kind === "gte" ? low : high}`;
  const near = kind === "eq" ? between : kind.startsWith("lt") ? sql`${stored} <= ${high}` : sql`${stored} >= ${low}`;
  return sql`(${near} and ${raw(coarse)} ${sign} ${builder.bind(field, value)})`;
}

/** Likewise for a list of values. */
export function amongAsRead(
  builder: SqlBuilder,
  alias: SqlText,
  { field, values }: { readonly field: Field; readonly values: readonly Value[] },
): Sql | undefined {
  const { dialect } = builder;
  const { type } = field;
  const column = builder.column(alias, field);
  const coarse = dialect.coarsened(column, type.column);
  if (!coarse) return undefined;
  const ordinary: Value[] = [];
  const special: Value[] = [];
  for (const value of values) (isOrdinary(field, value) ? ordinary : special).push(value);
  if (ordinary.length === 0) return undefined;
  const among = (expression: SqlText, some: readonly Value[]): Sql =>
    dialect.among(
      expression,
      some.map((value) => type.toStored(value)),
      type.column,
    );
  const [low, high] = boundsOf(builder, field, ordinary);
  const found = sql`${raw(column)} between ${low} and ${high} and ${among(coarse, ordinary)}`;
  return special.length > 0 ? sql`(${found} or ${among(column, special)})` : sql`(${found})`;
}
