// What a search ignores: letter case, accents, kinds of apostrophe, and whether a letter is composed. A mark that makes
// another letter or sound counts: that of й, a dakuten, or a vowel sign in Thai or Devanagari.

/** Letters that Unicode does not take apart, and Cyrillic ones whose mark is commonly left out. */
const PLAIN_FORMS = new Map([
  ...Object.entries({ ø: "o", ł: "l", đ: "d", ð: "d", ħ: "h", ŧ: "t", ı: "i", ſ: "s", ς: "σ", µ: "μ" }),
  ...Object.entries({ ß: "ss", æ: "ae", œ: "oe", þ: "th", ĳ: "ij", ﬀ: "ff", ﬁ: "fi", ﬂ: "fl" }),
  ...Object.entries({ ё: "е", ѐ: "е", ѝ: "и" }),
  ...Array.from("’‘‛ʼʻʽʹ`´′＇", (apostrophe) => [apostrophe, "'"] as const),
]);

export function charactersFrom(first: number, last: number): string[] {
  return Array.from({ length: last - first + 1 }, (_, at) => String.fromCodePoint(first + at));
}

const isMark = (character: string): boolean => /\p{M}/u.test(character);

/** The marks that may be left out after a script's letters. In Hebrew and Arabic they are the vowel points. */
const ACCENTS = [
  { letters: /[\p{Script=Latin}\p{Script=Greek}\p{Script=Cyrillic}]/u, marks: charactersFrom(0x300, 0x36f) },
  { letters: /\p{Script=Hebrew}/u, marks: charactersFrom(0x591, 0x5c7).filter(isMark) },
  { letters: /\p{Script=Arabic}/u, marks: [...charactersFrom(0x64b, 0x652), "\u0670"] },
];

export const ALL_ACCENTS = ACCENTS.flatMap(({ marks }) => marks);

export const accentsAfter = (letter: string): readonly string[] =>
  ACCENTS.find(({ letters }) => letters.test(letter))?.marks ?? [];

/** The letter of its own that the two make, as и and a breve make й. */
export function composed(letter: string, next: string): string | undefined {
  const [whole = "", rest] = (letter + next).normalize();
  if (rest !== undefined) return undefined;
  const isAccented = /[\p{Script=Latin}\p{Script=Greek}]/u.test(whole) || PLAIN_FORMS.get(whole) === letter;
  return isAccented ? undefined : whole;
}

/** The letters of a text as a search compares them. Marks keep their order, so that a text always finds itself. */
export function foldedLetters(text: string): string[] {
  const letters: string[] = [];
  for (const character of text) {
    // A symbol, such as a musical note, has no accents to lose.
    const parts = Array.from(/\p{Symbol}/u.test(character) ? character : character.normalize("NFD"), (part) =>
      part.toLowerCase(),
    );
    for (const part of parts.map((one) => PLAIN_FORMS.get(one) ?? one).join("")) {
      const last = letters.at(-1) ?? "";
      const whole = last && composed(last, part);
      if (whole) letters[letters.length - 1] = whole;
      else if (!accentsAfter(last).includes(part)) letters.push(part);
    }
  }
  return letters;
}

/** @example fold("Straße O’Müller") // "strasse o'muller" */
export const fold = (text: string): string => foldedLetters(text).join("");
