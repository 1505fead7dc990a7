// A statement as a trace may show it. Most values are parameters, but a dialect writes some into the text, such as a
// list of numbers or a search pattern, and so may an application's own SQL.
import type { DialectName } from "../../config/settings.js";

const LONGEST_READ = 20_000;
const LONGEST_SHOWN = 4_000;

/** To its closing quote, or to the end of a text that was cut. */
const quoted = (quote: string, escapes: boolean): string =>
  escapes
    ? String.raw`${quote}(?:[^${quote}\\]|\\[^]?|${quote}{2})*(?:${quote}|$)`
    : `${quote}(?:[^${quote}]|${quote}{2})*(?:${quote}|$)`;

const BLOCK_COMMENT = String.raw`/\*[^]*?(?:\*/|$)`;
const WORD = String.raw`[\p{L}_][\p{L}\d_$]*`;
const NUMBER = String.raw`\.?\d(?:[eE][+-]|[\w.])*`;

const tokens = (comments: string[], literals: string[], kept: string[]): RegExp =>
  new RegExp(`(${comments.join("|")})|(${literals.join("|")})|${kept.join("|")}`, "gu");

const TOKENS: Record<DialectName, RegExp> = {
  postgres: tokens(
    [BLOCK_COMMENT, "--.*"],
    [
      `[eE]${quoted("'", true)}`,
      quoted("'", false),
      String.raw`(?<tag>\$(?:[\p{L}_][\p{L}\d_]*)?\$)[^]*?(?:\k<tag>|$)`,
      NUMBER,
    ],
    [quoted('"', false), WORD, String.raw`\$\d+`],
  ),
  mysql: tokens(
    [BLOCK_COMMENT, String.raw`--(?=\s).*`, "#.*"],
    [quoted("'", true), quoted('"', true), NUMBER],
    [quoted("`", false), WORD],
  ),
};

/** Each literal becomes `?`, and comments go. */
export function withoutLiterals(text: string, dialect: DialectName): string {
  return text
    .slice(0, LONGEST_READ)
    .replace(TOKENS[dialect], (token, comment?: string, literal?: string) => (comment ? " " : literal ? "?" : token))
    .replace(/\s+/g, " ")
    .trim()
    .slice(0, LONGEST_SHOWN);
}

const NAME = /(?:"[^"]+"|`[^`]+`|\w+)/.source;
const TABLE = String.raw`(${NAME}(?:\.${NAME})?)`;
const WRITE = new RegExp(String.raw`(?:^|[()] ?)(insert|update|delete)(?: ignore)?(?: into| from)? ${TABLE}`, "i");
const SOURCE = new RegExp(String.raw`[()]|\bfrom ${TABLE}`, "gi");

/** Relations are read in subqueries, so the statement's own table is the least deep. */
function tableRead(text: string): string | undefined {
  let [depth, least] = [0, Infinity];
  let found: string | undefined;
  for (const [token, table] of text.matchAll(SOURCE)) {
    if (table === undefined) depth += token === "(" ? 1 : -1;
    else if (depth < least) [least, found] = [depth, table];
  }
  return found;
}

/** Like `SELECT item`, from what `withoutLiterals` gives. */
export function summaryOf(text: string): string {
  const [, write, written] = WRITE.exec(text) ?? [];
  const operation = write ?? /[a-z]+/i.exec(text)?.[0]?.replace(/^with$/i, "select") ?? "";
  const table = written ?? tableRead(text);
  return table ? `${operation.toUpperCase()} ${table.replace(/["`]/g, "")}` : operation.toUpperCase();
}
