import { charactersFrom, fold } from "./fold.js";

/** Where the characters are that `toUpperCase` of what they fold to does not give. */
const BLOCKS = [
  [0x60, 0x60],
  [0xb4, 0x52f],
  [0x958, 0xfb9],
  [0x1e00, 0x2032],
  [0x2126, 0x212b],
  [0x2329, 0x232a],
  [0xf900, 0xfb4f],
  [0xff07, 0xff07],
  [0x2f800, 0x2fa1d],
] as const;

let table: Map<string, string[]> | undefined;

function buildTable(): Map<string, string[]> {
  const built = new Map<string, string[]>();
  for (const character of BLOCKS.flatMap(([first, last]) => charactersFrom(first, last))) {
    const folded = fold(character);
    if (folded !== character) built.set(folded, [...(built.get(folded) ?? []), character]);
  }
  return built;
}

/** The characters that fold to two letters, as ß does, by those letters. */
let pairs: (readonly [letters: string[], characters: string[]])[] | undefined;

/** The characters that fold to this letter, itself included. */
export function spellingsOf(letter: string): string[] {
  const upper = letter.toUpperCase();
  const isOne = Array.from(upper).length === 1 && fold(upper) === letter;
  return [...new Set([letter, ...(isOne ? [upper] : []), ...((table ??= buildTable()).get(letter) ?? [])])];
}

/** The characters that fold to these two letters. One that is not given may be any. */
export function ligaturesOf(first: string | undefined, second: string | undefined): string[] {
  pairs ??= [...(table ??= buildTable())]
    .map(([folded, characters]) => [Array.from(folded), characters] as const)
    .filter(([letters]) => letters.length === 2);
  return pairs.flatMap(([[one, other], characters]) =>
    (first ?? one) === one && (second ?? other) === other ? characters : [],
  );
}
