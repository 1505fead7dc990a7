// Left alone, PostgreSQL cuts 7 / 2 to 3 and fails a whole list for one zero, and MySQL keeps four more digits and gives null.
import type { Word } from "./words.js";

const word = (type: Word["type"], text: string): Word => ({ type, text, key: text, space: "" });

/** Makes the dividend a decimal with digits to spare. It binds as the division does, so it needs no brackets. */
const AS_DECIMAL = [
  { ...word("symbol", "*"), space: " " },
  { ...word("number", "1.0000000000000000"), space: " " },
];
const OPEN_GUARD = [{ ...word("word", "nullif"), space: " " }, word("symbol", "(")];
const CLOSE_GUARD = [word("symbol", ","), word("number", "0"), word("symbol", ")")];
const CLOSERS = new Map(Object.entries({ "(": ")", "[": "]", case: "end" }));

/** The place just past the bracket or the `case` that opens at `start`, or else just past that one word. */
function pastGroup(words: readonly Word[], start: number): number {
  const closer = CLOSERS.get(words[start]?.key ?? "");
  let at = start + 1;
  if (closer === undefined) return at;
  while (at < words.length && words[at]?.key !== closer) at = pastGroup(words, at);
  return at + 1;
}

/** The place just past all that binds more tightly than a division. */
function pastOperand(words: readonly Word[], start: number): number {
  const keyAt = (at: number): string => words[at]?.key ?? "";
  let at = start;
  while (keyAt(at) === "-" || keyAt(at) === "+") at++;
  for (at = pastGroup(words, at); ;) {
    if (["(", "[", "precision"].includes(keyAt(at))) at = pastGroup(words, at);
    else if (keyAt(at) === "." || keyAt(at) === "::") at += 2;
    else return keyAt(at) === "^" ? pastOperand(words, at + 1) : at;
  }
}

/** Where the divisor starts and ends, if the word at this place divides. */
function divisorOf(words: readonly Word[], at: number): [start: number, end: number] | undefined {
  const { key } = words[at] as Word;
  // A `%` before text is another operator.
  if (key === "/" || (key === "%" && words[at + 1]?.type !== "string")) return [at + 1, pastOperand(words, at + 1)];
  if ((key !== "mod" && key !== "div") || words[at + 1]?.key !== "(") return undefined;
  const end = pastGroup(words, at + 1) - 1;
  let comma = at + 2;
  while (comma < end && words[comma]?.key !== ",") comma = pastGroup(words, comma);
  return comma < end ? [comma + 1, end] : undefined;
}

/** Every division keeps its fraction, and gives null for a divisor of zero. */
export function withSafeDivision(words: readonly Word[]): Word[] {
  const before = Array.from({ length: words.length + 1 }, (): Word[] => []);
  for (const [at, { key }] of words.entries()) {
    const [start = 0, end = 0] = divisorOf(words, at) ?? [];
    if (key === "/") before[at]?.push(...AS_DECIMAL);
    if (end > words.length || end === start || (end === start + 1 && Number(words[start]?.text) > 0)) continue;
    before[start]?.push(...OPEN_GUARD);
    before[end]?.unshift(...CLOSE_GUARD);
  }
  return before.flatMap((added, at) => [...added, ...words.slice(at, at + 1)]);
}
