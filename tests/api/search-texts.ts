import fc from "fast-check";
import { fold } from "../../engine/model/search/fold.js";

const withDecomposed = (...texts: string[]) => [...new Set([...texts, ...texts.map((text) => text.normalize("NFD"))])];

/** Each of a group finds the others. */
export const SAME = [
  ["José Müller", "jose muller", "JOSÉ MÜLLER"],
  ["O'Brien", "O’Brien", "OʼBrien", "o`brien", "O´BRIEN"],
  ["Maßstab", "Massstab", "MAẞSTAB"],
  ["Søren Łukasz Đorđe", "soren lukasz dorde"],
  ["Ærø Œuvre Þór", "aero oeuvre thor"],
  ["İstanbul Işık", "istanbul isik", "ISTANBUL IŞIK"],
  ["Nguyễn Thị Phượng", "nguyen thi phuong"],
  ["Οδυσσέας", "ΟΔΥΣΣΕΑΣ", "οδυσσεασ"],
  ["Пётр Чайковский", "ПЕТР ЧАЙКОВСКИЙ", "петр чайко́вский"],
  ["Երևան Հայ", "երևան ՀԱՅ"],
  ["שָׁלוֹם", "שלום"],
  ["مُحَمَّد", "محمد"],
  ["がっこう"],
  ["한국어"],
  ["ภาษาไทย"],
  ["हिन्दी"],
  ["iPhone用ケース", "IPHONE用ケース"],
  ["Oﬀer ﬁle", "offer file"],
  ["Joe", "Jœ"],
  ["Leo", "Léo"],
  ["Massa", "Maßa"],
].map((group) => withDecomposed(...group));

/** None of a group finds another. */
export const APART = [
  ["мой", "мои"],
  ["свой".normalize("NFD"), "свои"],
  ["їжак", "іжак"],
  ["かき", "かぎ".normalize("NFD"), "がき"],
  ["대하", "대한".normalize("NFD")],
  ["ป่า", "ป้า", "ปา"],
  ["कुल", "कल", "कूल"],
  [
    "x😀y",
    "x😁y",
    "x?y",
    "x.y",
    "x_y",
    "x%y",
    "x\\y",
    "x*y",
    "x[y",
    "x(?i)y",
    "x|y",
    "x$y",
    "x!y",
    "x:y",
    "x-y",
    "xzy",
  ],
];

export const isFoundIn = (text: string, word: string) => fold(text).includes(fold(word));

const LETTERS = [
  ...Array.from("sSßaeæÉéiİıo'’`tþhиЙйеёгѓσςΆかが한하ﬁfl％.\\]^😀"),
  "e\u0301",
  "и\u0306",
  "か\u3099",
  "하".normalize("NFD"),
];
const text = fc.string({ unit: fc.constantFrom(...LETTERS), minLength: 1, maxLength: 4 });

/** A word, and texts of which some hold it in another spelling. */
export const anySearch = fc.tuple(text, text, text).map(([word, before, after]) => ({
  word,
  texts: [before + word.toUpperCase() + after, (word + after).normalize("NFD"), before + fold(word), before + after],
}));
