// For the statements on Haricot's own tables, which have no field types to go by.
import { tableName } from "../model/table-ref.js";
import type { Executor } from "./database.js";
import { joinText, raw, type Sql, type SqlText, sqlText, type Trusted, unchecked } from "./sql.js";
import type { OwnTableSpec } from "./tables.js";

export const BIGINT = { kind: "bigint" } as const;
export const TEXT = { kind: "text" } as const;

/** Their names need no quotes, so one text serves both dialects. */
export const ownTable = (table: OwnTableSpec): Sql => raw(unchecked(tableName(table)));

export const bindNumber = ({ dialect }: Executor, value: bigint | number): Sql => dialect.bind(String(value), BIGINT);
export const readBigint = <T extends string>({ dialect }: Executor, expression: T & Trusted<T>): Sql =>
  raw(dialect.read(expression as SqlText, BIGINT));

/** Those tables keep times as milliseconds since 1970. */
export function instant(db: Executor, ms: number): Sql {
  return bindNumber(db, ms);
}

/** A select list that gives each expression as text. */
export function selectList<T extends string>({ dialect }: Executor, expressions: readonly (T & Trusted<T>)[]): Sql {
  return raw(joinText(expressions.map((one, at) => sqlText`${dialect.read(one as SqlText, TEXT)} as c${at}`)));
}
