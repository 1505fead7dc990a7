// Splits the application's SQL as its server will, so that a value is only ever placed between whole tokens.
import type { Dialect } from "../../db/dialects/dialect.js";

export type Token =
  | {
      /** A `name` is quoted. A comment becomes `space`, unless it holds hints. */
      readonly type: "word" | "name" | "string" | "number" | "symbol" | "space";
      readonly text: string;
      /** A word or a symbol in lower case, or what a name's quotes hold. */
      readonly key: string;
    }
  | { readonly type: "value"; readonly value: unknown; readonly position: number; readonly key: "" };

/** A quote or a comment that is still open where the text ends. */
export class Unclosed extends Error {}

export const SPACE: Token = { type: "space", text: " ", key: "" };

type Rule = readonly [type: Exclude<Token["type"], "value"> | "line" | "block" | "dollar", opening: RegExp];

const WORD = /[a-z_\u0080-\uffff][\w$\u0080-\uffff]*/iy;
const NUMBER = /(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?/iy;
const RULES: Readonly<Record<Dialect["name"], readonly Rule[]>> = {
  postgres: [
    ["space", /[ \t\n\r\f\v]+/y],
    ["line", /--[^\n\r]*/y],
    ["block", /\/\*/y],
    ["string", /(?:[ebxn]|u&)?'/iy],
    ["name", /"/y],
    ["dollar", /\$(?:[a-z_\u0080-\uffff][\w\u0080-\uffff]*)?\$/iy],
    ["word", WORD],
    ["number", NUMBER],
    ["symbol", /::|\$\d+|[^]/y],
  ],
  mysql: [
    ["space", /[ \t\n\r\f\v]+/y],
    ["line", /(?:#|--(?![!-~\u00a0-\uffff]))[^\n]*/y],
    ["block", /\/\*/y],
    ["string", /['"]/y],
    ["name", /`/y],
    ["word", WORD],
    ["number", NUMBER],
    ["symbol", /[^]/y],
  ],
};

/** Just past the quote that closes the one before `from`. A doubled quote closes nothing. */
function endOfQuoted(text: string, from: number, hasEscapes: boolean): number {
  const quote = text[from - 1];
  for (let at = from; at < text.length; at++) {
    if (text[at] === quote && text[at + 1] !== quote) return at + 1;
    if (text[at] === quote || (hasEscapes && text[at] === "\\")) at++;
  }
  throw new Unclosed("quotes");
}

function endOfComment(text: string, from: number, nests: boolean): number {
  const marks = nests ? /\/\*|\*\//g : /\*\//g;
  marks.lastIndex = from;
  for (let depth = 1, mark = marks.exec(text); mark; mark = marks.exec(text)) {
    if ((depth += mark[0] === "/*" ? 1 : -1) === 0) return marks.lastIndex;
  }
  throw new Unclosed("a comment");
}

/** The same string, spelled so that it ends at the same place whatever the server's settings say of backslashes. */
function unambiguous(text: string, isPostgres: boolean): string {
  if (!text.includes("\\")) return text;
  if (isPostgres && text.startsWith("'")) return ` E${text.replaceAll("\\", "\\\\")}`;
  if (isPostgres && !/^e/i.test(text)) return text;
  const quote = text.slice(-1);
  return text.replace(/\\[^]/g, (escape) => (escape[1] === quote ? quote + quote : escape));
}

function readToken(text: string, at: number, dialect: Dialect["name"], isLast: boolean): [Token, end: number] {
  const isPostgres = dialect === "postgres";
  const [type, opening] = RULES[dialect].find(([, rule]) => ((rule.lastIndex = at), rule.test(text))) as Rule;
  const [after, start] = [opening.lastIndex, text.slice(at, opening.lastIndex)];
  switch (type) {
    case "line":
      if (after === text.length && !isLast) throw new Unclosed("a comment");
      return [SPACE, after];
    case "block": {
      const end = endOfComment(text, after, isPostgres);
      const comment = text.slice(at, end);
      if (!isPostgres && /^\/\*M?!/.test(comment))
        throw new TypeError("MySQL runs what a /*! comment holds. Write that SQL without the comment.");
      return [/^\/\*\+(?![^]*\/\*)/.test(comment) ? { type: "space", text: comment, key: "" } : SPACE, end];
    }
    case "string": {
      const end = endOfQuoted(text, after, !isPostgres || /^e/i.test(start));
      return [{ type, text: unambiguous(text.slice(at, end), isPostgres), key: "" }, end];
    }
    case "name": {
      const end = endOfQuoted(text, after, false);
      return [
        { type, text: text.slice(at, end), key: text.slice(after, end - 1).replaceAll(start + start, start) },
        end,
      ];
    }
    case "dollar": {
      const end = text.indexOf(start, after) + start.length;
      if (end < after + start.length) throw new Unclosed("quotes");
      return [{ type: "string", text: text.slice(at, end), key: "" }, end];
    }
    case "symbol":
      // With a space the Data API takes no `:name` for a parameter, and MySQL no `--` for a comment.
      return [{ type, text: /^(:\w|--)/.test(text.slice(at, at + 2)) ? `${start} ` : start, key: start }, after];
    default:
      return [{ type, text: start, key: type === "space" ? "" : start.toLowerCase() }, after];
  }
}

/** `isLast` says that no value follows, so that a comment may run to the end. */
export function tokenize(text: string, dialect: Dialect["name"], isLast: boolean): Token[] {
  const tokens: Token[] = [];
  for (let at = 0; at < text.length;) {
    const [token, end] = readToken(text, at, dialect, isLast);
    tokens.push(token);
    at = end;
  }
  return tokens;
}

/** The token's key if it is an unquoted word or a symbol, and otherwise empty. */
export const keyword = (token: Token | undefined): string => (token?.type === "name" ? "" : (token?.key ?? ""));

export const isName = (token: Token | undefined): boolean => token?.type === "word" || token?.type === "name";

/** The place just past the bracket that closes the one at `open`. */
export function pastBracket(tokens: readonly Token[], open: number): number {
  let [at, depth] = [open, 0];
  do {
    const key = keyword(tokens[at++]);
    depth += key === "(" ? 1 : key === ")" ? -1 : 0;
  } while (depth > 0 && at < tokens.length);
  return at;
}
