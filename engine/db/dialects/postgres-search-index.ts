// How an index serves a search. One on the column itself cannot: pg_trgm gives up on letters with so many spellings.
// So the index holds the column stripped of most of them, and only has to narrow the rows down.
import { ALL_ACCENTS, foldedLetters } from "../../model/search/fold.js";
import { patternOf } from "../../model/search/pattern.js";
import { join, raw, type Sql, sql, type SqlText, sqlText } from "../sql.js";
import { IS_UTF8, literal, oneOf } from "./postgres-patterns.js";

const REPLACED = [
  [ALL_ACCENTS, ""],
  [["ß", "ẞ"], "ss"],
  [["æ", "Æ"], "ae"],
  [["œ", "Œ"], "oe"],
  [["þ", "Þ"], "th"],
] as const;

/** What the index has for a text that is not ASCII, in a database that cannot decompose it. */
const UNKNOWN = "qqqzzz";

/** Databases keep indexes on this very expression, and would not use them for another. */
export function strippedColumn(column: SqlText): SqlText {
  const text = sqlText`(cast(${column} as text) collate "C")`;
  let bare = sqlText`normalize(${text}, nfkd)`;
  for (const [from, to] of REPLACED) bare = sqlText`regexp_replace(${bare}, ${literal(oneOf(from))}, '${to}', 'g')`;
  const notAscii = literal(String.raw`[^\u0001-\u007f]`);
  return sqlText`lower(case when ${text} !~ ${notAscii} then ${text} when ${IS_UTF8} then ${bare} else '${UNKNOWN}' end)`;
}

/** What `strippedColumn` makes of a text. */
function stripped(text: string): string {
  const replaced = (part: string): string => REPLACED.find(([from]) => from.some((one) => one === part))?.[1] ?? part;
  return Array.from(text.normalize("NFKD"), replaced)
    .join("")
    .replace(/[A-Z]/g, (letter) => letter.toLowerCase());
}

/** pg_trgm takes no trigram from a regular expression for a character past U+07FF, but does from LIKE. */
const needsLike = (letter: string): boolean => letter > "\u07ff" && letter === letter.toUpperCase();

/** True of every row that holds the letters, and of few others. */
export function narrowedByIndex(columns: readonly SqlText[], searched: readonly string[]): Sql {
  // Decomposing puts marks in order, also with those next to the word.
  const inner = searched.join("").replace(/^\p{M}+|\p{M}+$/gu, "");
  const letters = foldedLetters(inner.normalize("NFD"));
  const inAscii = letters.map((letter) => oneOf(letter === "'" ? ["'", "`"] : [letter])).join("");
  const otherwise = letters.every((letter) => letter < "\x80") ? `${inAscii}|${UNKNOWN}` : UNKNOWN;
  const pattern = patternOf(letters, { oneOf, stripped });
  const tests = [sql`~ case when ${raw(IS_UTF8)} then cast(${pattern} as text) else cast(${otherwise} as text) end`];
  if (letters.some(needsLike)) {
    const parts = letters.map((letter) => (needsLike(letter) ? stripped(letter).replace(/[\\%_]/g, "\\$&") : "%"));
    const hex = Buffer.from(`%${parts.join("")}%`).toString("hex");
    tests.push(sql`like case when ${raw(IS_UTF8)} then convert_from(decode(${hex}, 'hex'), 'UTF8') else '%' end`);
  }
  const passes = (column: SqlText): Sql =>
    join(
      tests.map((test) => sql`${raw(strippedColumn(column))} ${test}`),
      " and ",
    );
  return sql`(${join(columns.map(passes), " or ")})`;
}
