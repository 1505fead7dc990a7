// How an index serves a search. One on the column itself cannot: pg_trgm gives up on letters with so many spellings.
// So the index holds the column stripped of most of them, and only has to narrow the rows down.
import { ALL_ACCENTS, foldedLetters } from "../../model/search/fold.js";
import { patternsIn } from "../../model/search/pattern.js";
import { remembered } from "../../model/search/remembered.js";
import { spellingsOf } from "../../model/search/spellings.js";
import { join, joinText, raw, type Sql, sql, type SqlText, sqlText } from "../sql.js";
import { IS_UTF8, literal, oneOf } from "./postgres-patterns.js";

const [STROKED, UNSTROKED] = ["øØłŁđĐðÐħĦŧŦı", "oollddddhhtti"] as const;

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
  const stroked = joinText(
    Array.from(STROKED, (letter) => sqlText`chr(${letter.charCodeAt(0)})`),
    "||",
  );
  let bare = sqlText`translate(normalize(${text}, nfkd), ${stroked}, '${UNSTROKED}')`;
  for (const [from, to] of REPLACED) bare = sqlText`regexp_replace(${bare}, ${literal(oneOf(from))}, '${to}', 'g')`;
  const notAscii = literal(String.raw`[^\u0001-\u007f]`);
  return sqlText`lower(case when ${text} !~ ${notAscii} then ${text} when ${IS_UTF8} then ${bare} else '${UNKNOWN}' end)`;
}

/** What `strippedColumn` makes of a text. */
function stripped(text: string): string {
  const replaced = (part: string): string =>
    UNSTROKED[STROKED.indexOf(part)] ?? REPLACED.find(([from]) => from.some((one) => one === part))?.[1] ?? part;
  return Array.from(text.normalize("NFKD"), replaced)
    .join("")
    .replace(/[A-Z]/g, (letter) => letter.toLowerCase());
}

/** Not so an apostrophe, or a letter with a capital outside ASCII. */
const hasOneForm = remembered((letter) => new Set(spellingsOf(letter).map(stripped)).size === 1);

/** LIKE is the more selective, and pg_trgm takes nothing past U+07FF from a regular expression. */
function likeTest(letters: readonly string[]): Sql {
  const parts = letters.map((letter) => (hasOneForm(letter) ? stripped(letter).replace(/[\\%_]/g, "\\$&") : "%"));
  const pattern = `%${parts.join("")}%`;
  // Another encoding may be unable to receive the pattern as text.
  const given = sql`convert_from(decode(${Buffer.from(pattern).toString("hex")}, 'hex'), 'UTF8')`;
  const unknown = sqlText`'%${UNKNOWN}%'`;
  const otherwise = letters.every((letter) => letter < "\x80") ? sql`${given}, ${raw(unknown)}` : raw(unknown);
  return sql`like any(case when ${raw(IS_UTF8)} then array[${given}] else array[${otherwise}] end)`;
}

const patternOf = patternsIn({ oneOf, stripped });

function patternTest(letters: readonly string[]): Sql {
  const pattern = patternOf(letters);
  return sql`~ case when ${raw(IS_UTF8)} then cast(${pattern} as text) else '${raw(UNKNOWN)}' end`;
}

/** True of every row that holds the letters, and of few others. */
export function narrowedByIndex(columns: readonly SqlText[], searched: readonly string[]): Sql {
  // Decomposing puts marks in order, also with those next to the word.
  const inner = searched.join("").replace(/^\p{M}+|\p{M}+$/gu, "");
  const letters = foldedLetters(inner.normalize("NFD"));
  const hasCase = letters.some((letter) => letter !== "'" && !hasOneForm(letter));
  const tests = [
    ...(hasCase ? [patternTest(letters)] : []),
    ...(hasCase && !letters.some(hasOneForm) ? [] : [likeTest(letters)]),
  ];
  const passes = (column: SqlText): Sql =>
    join(
      tests.map((test) => sql`${raw(strippedColumn(column))} ${test}`),
      " and ",
    );
  return sql`(${join(columns.map(passes), " or ")})`;
}
