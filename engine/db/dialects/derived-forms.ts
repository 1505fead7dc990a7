// The SQL of totals and formulas that differs between the engines. Only an application that declares one loads it.
import type { ColumnType } from "../../model/field-type.js";
import type { Dialect } from "./dialect.js";

type Cast = (expression: string, scale: number) => string;
const castAs = (type: string) => (expression: string) => `cast(${expression} as ${type})`;

/** Both engines round a decimal's half away from zero. */
const CASTS: Readonly<Record<Dialect["name"], Partial<Record<ColumnType["kind"], Cast>>>> = {
  postgres: {
    varchar: castAs("text"),
    text: castAs("text"),
    enum: castAs("text"),
    integer: castAs("bigint"),
    bigint: castAs("bigint"),
    decimal: (expression, scale) => `round(cast(${expression} as numeric), ${scale})`,
    float: castAs("double precision"),
    boolean: castAs("boolean"),
    date: castAs("date"),
    // It makes a timestamp of a date, and leaves one with or without a zone as it is.
    timestamp: (expression) => `((${expression}) + interval '0 seconds')`,
  },
  mysql: {
    // A cast would drop the collation of the columns, by which filters compare.
    varchar: (expression) => `concat(${expression})`,
    text: (expression) => `concat(${expression})`,
    enum: (expression) => `concat(${expression})`,
    integer: castAs("signed"),
    bigint: castAs("signed"),
    decimal: (expression, scale) => `cast(${expression} as decimal(65,${scale}))`,
    float: (expression) => `((${expression}) + 0e0)`,
    boolean: (expression) => `((${expression}) <> 0)`,
    date: castAs("date"),
    timestamp: castAs("datetime(6)"),
  },
};

const isMoney = (type: ColumnType): boolean => type.kind === "decimal" && type.money === true;

export const canCastTo = (type: ColumnType): boolean => type.kind in CASTS.postgres && !isMoney(type);

/** The expression as a value of the type, so that what is compared is what is shown. Any other type is left as it is. */
export function castTo(dialect: Dialect["name"], expression: string, type: ColumnType): string {
  return CASTS[dialect][type.kind]?.(expression, type.kind === "decimal" ? type.scale : 0) ?? expression;
}

/** A column in the form in which it can be calculated with. */
export const asOperand = (dialect: Dialect["name"], column: string, type: ColumnType): string =>
  dialect === "postgres" && isMoney(type) ? `cast(${column} as numeric)` : column;

/** A float as the decimal that a read shows, which its binary value misses by enough to round a half the wrong way. */
export const asShown = (dialect: Dialect["name"], column: string): string =>
  dialect === "postgres"
    ? `cast(cast(${column} as text) as numeric)`
    : `cast(cast(${column} as char) as decimal(65,30))`;
