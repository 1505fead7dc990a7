// Tokens to the text that is sent. How a list, or a number that is given as text, is written depends on where it stands.
import { types } from "node:util";
import type { Dialect } from "../../db/dialects/dialect.js";
import type { PlainStatement } from "../../db/plain/statement.js";
import { columnOfValue, mainKeyword, widthOf } from "./outline.js";
import { literalOf, type Target, Unbindable } from "./literals.js";
import type { StatementZone } from "./statement-zone.js";
import { keyword, type Token } from "./tokens.js";

const ARITHMETIC = /^[-+*/]$/;
const CLOCK = /^(now|current_date|current_time|current_timestamp|localtime|localtimestamp)$/;

function listOf(values: readonly unknown[], target: Target, depth = 0): string {
  if (values.length === 0) throw new Unbindable("is an empty list, where SQL needs at least one value.");
  const item = (value: unknown): string =>
    Array.isArray(value) && depth === 0 ? `(${listOf(value, target, 1)})` : literalOf(value, target);
  return Array.from(values, item).join(", ");
}

/** Gives the text for the value at `at`. It may change that of the tokens around it, in `texts`. */
function write(code: readonly Token[], at: number, value: unknown, target: Target, texts: Map<Token, string>): string {
  const near = (offset: number): string => keyword(code[at + offset]);
  if (target.dialect === "mysql" && typeof value === "string" && /^-?\d+(\.\d+)?$/.test(value)) {
    // MySQL refuses text as a limit, and calculates with it as a double, which would round a decimal.
    const isLimit = /^(limit|offset)$/.test(near(-1)) || (near(-1) === "," && near(-3) === "limit");
    if (isLimit || ARITHMETIC.test(near(-1)) || ARITHMETIC.test(near(1))) return value;
  }
  if (!Array.isArray(value)) return literalOf(value, target);

  const hasBrackets = near(-1) === "(" && near(1) === ")";
  const before = hasBrackets ? -2 : -1;
  if (near(before) !== "in" && near(before) !== "values") return literalOf(value, target);
  const isNegated = near(before - 1) === "not";
  let list: string;
  if (value.length > 0 || near(before) === "values") {
    if (!hasBrackets && near(before) === "values" && Array.isArray(value[0])) return listOf(value, target);
    list = listOf(value, target);
  } else if (target.dialect === "mysql") {
    list = `select null${", null".repeat(widthOf(code, at + before - (isNegated ? 2 : 1)) - 1)} from dual where false`;
  } else {
    // An empty subquery would need the column's type.
    if (isNegated) texts.set(code[at + before - 1] as Token, "");
    texts.set(code[at + before] as Token, isNegated ? "<> all" : "= any");
    list = "'{}'";
  }
  return hasBrackets ? list : `(${list})`;
}

/** The statement without its values, on one line. */
export const shownOf = (tokens: readonly Token[]): string =>
  tokens
    .map((token) => (token.type === "value" ? "?" : token.text))
    .join("")
    .replace(/\s+/g, " ")
    .trim();

/** `code` is `tokens` without the spaces. */
export function render(
  tokens: readonly Token[],
  code: readonly Token[],
  { name: dialect }: Dialect,
  zone: StatementZone,
): PlainStatement {
  const texts = new Map<Token, string>();
  let usesTime = code.some((token) => CLOCK.test(keyword(token)));
  code.forEach((token, at) => {
    if (token.type !== "value") return;
    usesTime ||= [token.value].flat(2).some(types.isDate);
    try {
      const clock: Target["clock"] = () => zone.clockFor(() => columnOfValue(code, at));
      texts.set(token, write(code, at, token.value, { dialect, clock }, texts));
    } catch (error) {
      throw error instanceof Unbindable ? new TypeError(`Value ${token.position} ${error.message}`) : error;
    }
  });

  const main = mainKeyword(code);
  let text = "";
  let keywordEnd: number | undefined;
  for (const token of tokens) {
    if (text === "" && token.type === "space" && !token.text.startsWith("/*")) continue;
    text += texts.get(token) ?? (token.type === "value" ? "" : token.text);
    if (token === main) keywordEnd = text.length;
  }
  return {
    text,
    shown: shownOf(tokens),
    timeZone: zone.timeZone,
    keywordEnd,
    runsCode: keyword(code[0]) === "call" || (keyword(code[0]) === "do" && dialect === "postgres"),
    hasQuestionMark: code.some((token) => keyword(token) === "?"),
    usesTime,
  };
}
