// The little that has to be known of a statement's structure. Each function takes its tokens without the spaces.
import { isName, keyword, pastBracket, type Token } from "./tokens.js";

const MAIN = /^(select|insert|update|delete|replace)$/;

/** The keyword of a select or a write, after any `with` clause. */
export function mainKeyword(code: readonly Token[]): Token | undefined {
  let at = code.findIndex((token) => keyword(token) !== "(");
  if (keyword(code[at]) === "with") {
    while (at < code.length && !MAIN.test(keyword(code[at]))) at = pastBracket(code, at);
  }
  return MAIN.test(keyword(code[at])) ? code[at] : undefined;
}

/** Where a count ends that starts at `at`: `count(…)` with its clauses, or a subquery that selects one. */
function endOfCount(code: readonly Token[], at: number): number | undefined {
  const key = (place: number): string => keyword(code[place]);
  if (key(at) === "(" && key(at + 1) === "select") {
    const inner = endOfCount(code, at + 2);
    return inner !== undefined && key(inner) === "from" ? pastBracket(code, at) : undefined;
  }
  if (key(at) !== "count" || key(at + 1) !== "(") return undefined;
  let end = pastBracket(code, at + 1);
  while (key(end) === "filter" || key(end) === "over") end = pastBracket(code, end + 1);
  return end;
}

/** Tells by its name whether a column is a count. Both databases give one the type of a bigint. */
export function countsIn(code: readonly Token[]): (name: string) => boolean {
  const names = new Set<string>();
  const aliases = new Set<Token>();
  code.forEach((token, at) => {
    const end = /^(select|distinct|,)$/.test(keyword(token)) ? endOfCount(code, at + 1) : undefined;
    if (end === undefined) return;
    const alias = code[keyword(code[end]) === "as" ? end + 1 : end];
    if (!alias || /^(from|,|\))$/.test(keyword(alias))) names.add("count");
    else if (isName(alias)) aliases.add(alias);
  });
  for (const { key } of aliases) names.add(key.toLowerCase());
  // The statement gives the same name to something else.
  for (const [at, token] of code.entries()) {
    if (keyword(code[at - 1]) === "as" && !aliases.has(token)) names.delete(token.key.toLowerCase());
  }
  // With no alias, PostgreSQL names the column after the function, and MySQL after the whole expression.
  return (name) => names.has(name.toLowerCase()) || (names.has("count") && /^count\([^()]*\)$/i.test(name));
}

/** Where the bracket opens that is still open before `at`, and how many of its own commas lie between. */
function enclosing(code: readonly Token[], at: number): { open: number; commas: number } {
  let [commas, depth, open] = [0, 0, at];
  while (open-- > 0 && (depth += Number(keyword(code[open]) === ")") - Number(keyword(code[open]) === "(")) >= 0) {
    if (depth === 0 && keyword(code[open]) === ",") commas++;
  }
  return { open, commas };
}

/** How many values the operand has that ends at `at`: more than one for a row such as `(a, b)`. */
export function widthOf(code: readonly Token[], at: number): number {
  if (keyword(code[at]) !== ")") return 1;
  const { open, commas } = enclosing(code, at);
  const isRow = /^(where|and|or|not|on|having|when|select|row|[(,])$/.test(keyword(code[open - 1]));
  return isRow && keyword(code[open + 1]) !== "select" ? commas + 1 : 1;
}

/** In `insert into t (a, b) values (…, …)`, the name at the same place as the value. */
function insertedColumn(code: readonly Token[], at: number): string | undefined {
  const { open, commas: place } = enclosing(code, at);
  const list = code.findIndex((token) => keyword(token) === "(");
  const end = pastBracket(code, list);
  const isRow = keyword(code[end]) === "values" && open > end && (open === end + 1 || keyword(code[open - 1]) === ",");
  return isRow ? code[list + 1 + 2 * place]?.key : undefined;
}

/** The column that the value at `at` is compared with or written to, in lower case, where the statement shows it. */
export function columnOfValue(code: readonly Token[], at: number): string | undefined {
  let before = keyword(code[at - 1]) === "and" && keyword(code[at - 3]) === "between" ? at - 3 : at - 1;
  if (keyword(code[before]) === "(" && keyword(code[before - 1]) === "in") before--;
  const operator = before;
  while (/^([<>=!]|between|in|not)$/.test(keyword(code[before]))) before--;
  return (before < operator && isName(code[before]) ? code[before]?.key : insertedColumn(code, at))?.toLowerCase();
}
