// For the statements on Haricot's own tables, which have no field types to go by.
import type { Executor } from "./database.js";
import { raw, type Sql } from "./sql.js";

export const BIGINT = { kind: "bigint" } as const;
export const TEXT = { kind: "text" } as const;

export const bindNumber = ({ dialect }: Executor, value: bigint | number): Sql => dialect.bind(String(value), BIGINT);
export const readBigint = ({ dialect }: Executor, expression: string): Sql => raw(dialect.read(expression, BIGINT));

/** Those tables keep times as milliseconds since 1970. */
export function instant(db: Executor, ms: number): Sql {
  return bindNumber(db, ms);
}

/** A select list that gives each expression as text. */
export function selectList({ dialect }: Executor, expressions: readonly string[]): Sql {
  return raw(expressions.map((expression, at) => `${dialect.read(expression, TEXT)} as c${at}`).join(", "));
}
