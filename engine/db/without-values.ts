// A database quotes the values that it refuses, and PostgreSQL the whole row, with its password hash or any other secret.

const ABOUT_DATA = new Set(["unique", "foreignKey", "notNull", "check", "badValue"]);
const MYSQL_VALUE = /\b(entry|value:|string) '(?:[^]*'(?= for (?:key|column|function) )|[^]*)/;
// An error in SQL quotes the statement from there on, and a literal may follow.
const MYSQL_LITERAL = /(to use near '[^']*)'(?! at line \d+$)[^]*/;
const POSTGRES_LITERAL = /(at or near )"E?'[^]*/;
const POSTGRES_VALUE = /"[^]*"/;
const POSTGRES_DETAIL = /(\n|; (Detail|Hint|Where): )[^]*/;

/** What is left names the table, the column and the constraint. */
export function withoutValues(kind: string, message: string): string {
  let text = message.replace(MYSQL_VALUE, "$1 '…'");
  text = text.replace(MYSQL_LITERAL, "$1…'").replace(POSTGRES_LITERAL, "$1a string");
  if (kind === "badValue") text = text.replace(POSTGRES_VALUE, '"…"');
  return ABOUT_DATA.has(kind) ? text.replace(POSTGRES_DETAIL, "") : text;
}
