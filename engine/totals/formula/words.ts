// A formula's tokens. It is written into other statements, so it must be one expression that no driver misreads.
import type { Dialect } from "../../db/dialects/dialect.js";
import { type Token, tokenize, Unclosed } from "../../records/plain-sql/tokens.js";
import { Misdeclared } from "../names.js";

export interface Word {
  readonly type: "word" | "name" | "string" | "number" | "symbol";
  readonly text: string;
  /** A word or a symbol in lower case, and otherwise empty. */
  readonly key: string;
  /** What a name's quotes hold. */
  readonly name?: string;
  /** The space before it. */
  readonly space: string;
}

const AGGREGATES = /^(sum|count|avg|min|max|every|group_concat|\w+_agg|json_\w+agg|bool_(and|or)|stddev\w*|variance)$/;

function tokensOf(text: string, dialect: Dialect["name"]): Token[] {
  if (text.includes("\0")) throw new Misdeclared("has the character U+0000 in its SQL. Remove it.");
  try {
    return tokenize(text, dialect, true);
  } catch (error) {
    if (error instanceof Unclosed) throw new Misdeclared(`has SQL that ends inside ${error.message}. Close that.`);
    throw error instanceof TypeError ? new Misdeclared(`cannot use its SQL. ${error.message}`) : error;
  }
}

/** Not every driver knows dollar quotes, and one that does not would look for parameters inside them. */
function inPlainQuotes(text: string): string {
  const { length } = /^\$[^$]*\$/.exec(text)?.[0] ?? "";
  return length === 0 ? text : ` E'${text.slice(length, -length).replace(/['\\]/g, "$&$&")}'`;
}

function faultOf([word, next]: readonly Word[], depth: number, dialect: Dialect["name"]): string | undefined {
  const key = word?.key ?? "";
  if (key === "select")
    return "has a subquery. A formula reads its own record: use @Sum, @Count, @Min or @Max, or a view.";
  if ((next?.key === "(" && AGGREGATES.test(key)) || (key === ")" && next?.key === "over"))
    return "has an aggregate or a window function. Use @Sum, @Count, @Min or @Max; or least() and greatest() within a record.";
  if (word?.type === "number" && next?.type === "word" && !next.space && !/^0[xb]/.test(key + next.key))
    return `has ${word.text}${next.text} in its SQL. Put a name that starts with a digit in double quotes.`;
  if (key === ";" || (key === "," && depth === 0)) return `has "${key}" in its SQL. Write one expression.`;
  if (key === "?" || /^\$\d/.test(key) || key === (dialect === "mysql" ? "@" : ":"))
    return `has "${key}" outside quotes, where it would be a parameter. For an operator, call its function, such as jsonb_exists().`;
  if (dialect === "mysql" && (key === ":" || (key === "|" && next?.key === "|")))
    return `has "${key}${key}", which MySQL does not read as PostgreSQL does. Use ${key === ":" ? "cast()" : "concat()"}.`;
  return undefined;
}

export function wordsOf(text: string, dialect: Dialect["name"]): Word[] {
  const words: Word[] = [];
  let space = "";
  for (const token of tokensOf(text, dialect)) {
    if (token.type === "value" || token.type === "space") {
      space = " ";
      continue;
    }
    // Double quotes hold a name on MySQL too, so that one text means the same on both.
    if (token.type === "name" || token.text.startsWith('"')) {
      const name = token.type === "name" ? token.key : token.text.slice(1, -1).replaceAll('""', '"');
      words.push({ type: "name", text: token.text, key: "", name, space });
    } else if (token.type === "string") words.push({ type: "string", text: inPlainQuotes(token.text), key: "", space });
    else words.push({ type: token.type, text: token.text, key: token.key, space });
    space = "";
  }
  let depth = 0;
  for (const [at, { key }] of words.entries()) {
    if (key === "(" || key === "[") depth++;
    if (key === ")" || key === "]") depth--;
    const fault = faultOf(words.slice(at, at + 2), depth, dialect);
    if (fault) throw new Misdeclared(fault);
    if (depth < 0) break;
  }
  if (depth !== 0) throw new Misdeclared("has brackets that do not match in its SQL. Close each one that it opens.");
  if (words.length === 0) throw new Misdeclared('has no SQL. Write an expression, like "net * 2".');
  return words;
}
