// A search is a regular expression that lists each spelling of each letter. It leaves nothing to a database's locale,
// collation or extensions, so every engine finds the same rows, and no row has to be folded.
import { accentsAfter, charactersFrom, composed, foldedLetters } from "./fold.js";
import { remembered } from "./remembered.js";
import { ligaturesOf, spellingsOf } from "./spellings.js";

/** How one kind of regular expression is written. */
interface Syntax {
  /** Matches any one of them, and can be followed by `*`. */
  readonly oneOf: (characters: readonly string[]) => string;
  /** For a text that is decomposed and has lost its accents: what is left there of a character. */
  readonly stripped?: (character: string) => string;
}

/** Engines limit the size of an expression. */
const LONGEST_PIECE = 64;
/** Where ligatures overlap, as in "sss", the alternatives grow exponentially. */
const LONGEST_RUN = 4;

/** All that can join the letter before it: accents, Arabic, Indic and Japanese marks, and Korean vowels and finals. */
const JOINING = (
  [
    [0x300, 0x345],
    [0x653, 0x655],
    [0x93c, 0x93c],
    [0x9be, 0x9d7],
    [0xb3e, 0xb57],
    [0xbbe, 0xbd7],
    [0xc56, 0xc56],
    [0xcc2, 0xcd6],
    [0xd3e, 0xd57],
    [0xdca, 0xddf],
    [0x102e, 0x102e],
    [0x1161, 0x1175],
    [0x11a8, 0x11c2],
    [0x3099, 0x309a],
  ] as const
).flatMap(([first, last]) => charactersFrom(first, last));

const either = (options: readonly string[]): string =>
  options.length === 1 ? options.join("") : `(?:${options.join("|")})`;

/** Any of the characters, composed or decomposed. */
function spelt({ oneOf, stripped }: Syntax, characters: readonly string[]): string {
  const forms = characters.flatMap((character) => {
    if (stripped) return stripped(character);
    const parts = character.normalize("NFD");
    const [base = "", ...marks] = parts;
    // A base letter with accents is matched by what follows it in the pattern.
    return characters.includes(base) && marks.every((mark) => accentsAfter(base).includes(mark))
      ? character
      : [character, parts];
  });
  const sequences = [...new Set(forms)].map((form) => Array.from(form));
  const singles = sequences.filter(({ length }) => length === 1).flat();
  const longer = sequences
    .filter(({ length }) => length !== 1)
    .map((parts) => parts.map((part) => oneOf([part])).join(""));
  return either([...(singles.length > 0 ? [oneOf(singles)] : []), ...longer]);
}

/** The accents that may stand between this letter and the next. */
function accentsOf({ oneOf, stripped }: Syntax, letter: string): string {
  const marks = stripped ? [] : accentsAfter(letter).filter((mark) => !composed(letter, mark));
  return marks.length === 0 ? "" : `${oneOf(marks)}*`;
}

/** A word's last letter must not be the start of another, as и is of a decomposed й. */
function endOf({ oneOf, stripped }: Syntax, letter: string): string {
  const joining = stripped ? [] : JOINING.filter((next) => composed(letter, next));
  return joining.length === 0 ? "" : `(?!${oneOf(joining)})`;
}

/** Gives the pattern that matches a text whose folded letters hold these. */
type WritePattern = (letters: readonly string[]) => string;

export function patternsIn(syntax: Syntax): WritePattern {
  const anyOf = remembered((characters) => spelt(syntax, Array.from(characters)));
  const accents = remembered((letter) => accentsOf(syntax, letter));
  const wordEnd = remembered((letter) => endOf(syntax, letter));

  return (letters) => {
    const last = letters.length - 1;
    const ligaturesAt = (at: number): string[] => (at < last ? ligaturesOf(letters[at], letters[at + 1]) : []);
    const ending = (at: number): string => (at === last ? wordEnd : accents)(letters[at] ?? "");

    /** The letters from `at` to `end`, between which ligatures may stand. */
    function run(at: number, end: number): string {
      if (at > end) return "";
      const letter = letters[at] ?? "";
      // A word may start or end inside a ligature.
      const partly = [
        ...(at === 0 ? ligaturesOf(undefined, letter) : []),
        ...(at === last ? ligaturesOf(letter, undefined) : []),
      ];
      const alone = anyOf([...spellingsOf(letter), ...partly].join("")) + ending(at) + run(at + 1, end);
      return at === end ? alone : either([alone, anyOf(ligaturesAt(at).join("")) + ending(at + 1) + run(at + 2, end)]);
    }

    let pattern = "";
    for (let start = 0, end = 0; start <= last; start = ++end) {
      while (end - start + 1 < LONGEST_RUN && ligaturesAt(end).length > 0) end++;
      pattern += run(start, end);
    }
    return pattern;
  };
}

/** The folded letters of a text to search for. A long one comes in overlapping pieces, which must all be found. */
export function piecesOf(text: string): string[][] {
  const letters = foldedLetters(text);
  const pieces = [letters.slice(0, LONGEST_PIECE)];
  for (let start = LONGEST_PIECE; start < letters.length; start += LONGEST_PIECE / 2)
    pieces.push(letters.slice(start - LONGEST_PIECE / 2, start + LONGEST_PIECE / 2));
  return pieces;
}

/** A class of characters, with runs as ranges. `escape` writes a code point. */
export function classOf(characters: readonly string[], escape: (hex: string) => string): string {
  const codes = [...new Set(characters)].map((one) => one.codePointAt(0) ?? 0).toSorted((a, b) => a - b);
  const written = (code: number): string => {
    const character = String.fromCodePoint(code);
    return /[\da-z]/i.test(character) ? character : escape(code.toString(16));
  };
  const parts = codes.map((code, at) => {
    const [follows, precedes] = [codes[at - 1] === code - 1, codes[at + 1] === code + 1];
    return follows ? (precedes ? "" : `-${written(code)}`) : written(code);
  });
  return `[${parts.join("")}]`;
}

const inJavaScript = patternsIn({ oneOf: (characters) => classOf(characters, (hex) => `\\u{${hex}}`) });

/** Tests texts as the database does. */
export function matcherOf(searched: string): (text: string) => boolean {
  const patterns = piecesOf(searched).map((letters) => new RegExp(inJavaScript(letters), "u"));
  return (text) => patterns.every((pattern) => pattern.test(text));
}
