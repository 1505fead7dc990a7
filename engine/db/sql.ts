import { randomUUID } from "node:crypto";
import tag, { join as joinAll, Sql, empty } from "sql-template-tag";

export { empty, Sql };

declare const TRUSTED: unique symbol;

/**
 * SQL made of the source's own text, numbers and quoted names, and of what `embedded` gives. It is a plain string at run time,
 * but no plain string passes for it, so a user's text cannot become SQL.
 */
export type SqlText = string & { readonly [TRUSTED]: true };

/** SQL text, a number, or a string literal. A record keyed by any other kind of string has no required member. */
export type Trusted<T> = T extends SqlText | number | bigint
  ? T
  : T extends string
    ? {} extends Record<T, true>
      ? never
      : T
    : never;

export type AllTrusted<T> = T & { readonly [K in keyof T]: Trusted<T[K]> };

/** The way past the compiler: for text that has just been escaped or checked, or that the database's catalog gave. */
export const unchecked = (text: string): SqlText => text as SqlText;

/** Writes its parts into the text, where `sql` would send them as parameters. */
export function sqlText<const T extends readonly unknown[]>(
  strings: TemplateStringsArray,
  ...parts: AllTrusted<T>
): SqlText {
  let text = strings[0] as string;
  for (let at = 0; at < parts.length; at++) text += String(parts[at]) + strings[at + 1];
  return text as SqlText;
}

export function joinText<T extends string = ", ">(parts: readonly SqlText[], separator?: T & Trusted<T>): SqlText {
  return parts.join(separator ?? ", ") as SqlText;
}

/** JSON escapes its first character. MySQL's catalog can hold that one, in a default, so the rest is what no text has. */
const MARK = `\0${randomUUID()}`;

/** An expression with parameters, as text that can stand wherever a column does. `raw` makes them parameters again. */
export function embedded(expression: Sql): SqlText {
  const marked = parametersOf(expression).map((value) => MARK + JSON.stringify(value) + MARK);
  return expression.strings.map((text, place) => text + (marked[place] ?? "")).join("") as SqlText;
}

export function raw<T extends string | number>(text: T & Trusted<T>): Sql {
  const whole = `${text}`;
  if (!whole.includes(MARK)) return new Sql([whole], []);
  const [strings, values]: [string[], Parameter[]] = [[], []];
  for (const [place, piece] of whole.split(MARK).entries()) {
    if (place % 2 === 0) strings.push(piece);
    else {
      const value = JSON.parse(piece) as Parameter;
      values.push(typeof value === "object" && value ? new Untyped(value.text) : value);
    }
  }
  return new Sql(strings, values);
}

/**
 * A value whose SQL type the column decides: `timestamp` or `timestamptz`, an enum or a varchar. A driver that cannot
 * send a parameter with no type writes it as an escaped literal.
 */
export class Untyped {
  constructor(readonly text: string) {}
}

/** Every parameter travels as text, and the statement casts it, so that no driver guesses a type. */
type Parameter = string | null | Untyped;

export function sql(strings: TemplateStringsArray, ...values: readonly (Parameter | Sql)[]): Sql {
  return tag(strings, ...values);
}

export function join<T extends string = ", ">(parts: readonly Sql[], separator?: T & Trusted<T>): Sql {
  return parts.length === 0 ? empty : joinAll(parts, separator ?? ", ");
}

export function parametersOf(statement: Sql): readonly Parameter[] {
  return statement.values as Parameter[];
}
