// Finds the names of columns in an expression. Its place tells what a word is, so a column may be called `year` or `end`:
// where an operand is due it is a column, and after one it is an operator, a type or a unit.
import type { Dialect } from "../../db/dialects/dialect.js";
import { Misdeclared } from "../names.js";
import { withSafeDivision } from "./division.js";
import { type Word, wordsOf } from "./words.js";

export interface Reference {
  readonly name: string;
  readonly isQuoted: boolean;
  /** It stands beside `+`, `-` or `*`, and not before an interval. */
  readonly isInArithmetic: boolean;
}

export type Piece = string | Reference;

const setOf = (words: string): ReadonlySet<string> => new Set(words.split(" "));

/** An operand is still due after these. */
const PREFIXES = setOf("not case when distinct from both leading trailing symmetric binary");
const INFIXES = setOf("and or xor like ilike rlike regexp escape between when then else from for in div mod placing");
const CONSTANTS = setOf(
  "null true false current_date current_time current_timestamp localtime localtimestamp utc_date utc_time utc_timestamp",
);
/** Their first argument is a unit. */
const TAKE_UNIT = setOf("extract timestampdiff timestampadd get_format");

function startsOperand(next: Word | undefined): boolean {
  if (next?.type === "word") return !INFIXES.has(next.key) && !["is", "not", "end", "as"].includes(next.key);
  return next !== undefined && (next.type !== "symbol" || next.key === "(");
}

/** Whether an operand is due after a word that follows one. */
function isInfix(words: readonly Word[], at: number): boolean {
  const [key = "", before, earlier] = [words[at]?.key, words[at - 1]?.key, words[at - 2]?.key];
  return (
    INFIXES.has(key) ||
    (key === "similar" ? words[at + 1]?.key !== "to" : key === "to" && before === "similar") ||
    (key === "zone" && earlier === "at")
  );
}

/** What a word is, where an operand is due. `within` is the function whose argument it is in. */
function roleOf(
  words: readonly Word[],
  at: number,
  within: string,
  dialect: Dialect["name"],
): "prefix" | "other" | "column" {
  const [before, { key, type }, next, later] = [words[at - 1], words[at] as Word, words[at + 1], words[at + 2]];
  if (next?.key === ".") {
    if (words[at + 3]?.key === "(") return "prefix";
    throw new Misdeclared(
      `reads ${words[at]?.text}.${later?.text ?? ""}. A formula names its own fields, with no table before them.`,
    );
  }
  if (next?.key === "(" && !(type === "word" && PREFIXES.has(key))) return "prefix";
  if (type === "name") return "column";
  if (PREFIXES.has(key) || (key === "array" && next?.key === "[")) return "prefix";
  if (key === "interval" && (startsOperand(next) || (dialect === "mysql" && next?.key === "-"))) return "prefix";
  // `date '2026-03-01'`, and the named argument of `make_interval(days => 3)`.
  if (next?.type === "string" || (next?.key === "=" && later?.key === ">")) return "prefix";
  const isUnit = before?.key === "(" && TAKE_UNIT.has(within);
  const isType =
    (dialect === "mysql" && within === "convert" && before?.key === ",") ||
    (key === "timestamp" && next?.key === "with");
  return CONSTANTS.has(key) || isUnit || isType ? "other" : "column";
}

function isInArithmetic(words: readonly Word[], at: number): boolean {
  const isSign = (place: number): boolean => ["+", "-", "*"].includes(words[place]?.key ?? "");
  return isSign(at - 1) || (isSign(at + 1) && words[at + 2]?.key !== "interval");
}

/** MySQL would give 73 for March 1 less February 28, and no error. */
export const dateAsNumber = (name: string): Misdeclared =>
  new Misdeclared(
    `calculates with ${name}, whose digits MySQL takes for a number. Add an interval '30' day, or use datediff().`,
  );

function referenceAt(words: readonly Word[], at: number): Reference {
  const { type, text, name } = words[at] as Word;
  return { name: name ?? text, isQuoted: type === "name", isInArithmetic: isInArithmetic(words, at) };
}

/** The expression's text, with a reference in place of each column. Throws where it is not one plain expression. */
export function parseFormula(text: string, dialect: Dialect["name"]): Piece[] {
  const words = withSafeDivision(wordsOf(text, dialect));
  const calls: string[] = [];
  let isOperandDue = true;
  return words.flatMap((word, at): Piece[] => {
    const { type, key, space } = word;
    if (type === "symbol") {
      if (key === "(") calls.push(words[at - 1]?.key ?? "");
      if (key === ")") calls.pop();
      isOperandDue = ![")", "]", "::"].includes(key) && (key !== "." || isOperandDue);
    } else if (type === "string" || type === "number") isOperandDue = false;
    else if (!isOperandDue) isOperandDue = type === "word" && isInfix(words, at);
    else {
      const role = roleOf(words, at, calls.at(-1) ?? "", dialect);
      isOperandDue = role === "prefix";
      if (role === "column") return [space, referenceAt(words, at)];
      if (dialect === "mysql" && key.startsWith("current_") && isInArithmetic(words, at)) throw dateAsNumber(key);
    }
    return [space + word.text];
  });
}
