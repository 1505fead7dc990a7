// JSON whose numbers keep their digits. Text with no such number takes JSON.parse and JSON.stringify alone.

/** The mark under which `stringifyExactly` has its numbers written, once it has met one. */
let writing: { mark?: string } | undefined;

const newMark = (): string => `#${crypto.getRandomValues(new Uint32Array(4)).join("")}#`;

/** A number that a double would round or spell differently, such as 912345678901234567891 or 1.10. */
export class ExactNumber {
  constructor(readonly text: string) {}

  valueOf(): number {
    return Number(this.text);
  }

  toString(): string {
    return this.text;
  }

  toJSON(): number | string {
    return writing ? (writing.mark ??= newMark()) + this.text : this.valueOf();
  }
}

/** Code that is not ours gets plain numbers. Their digits are noted here, by the list or object that holds them. */
const noted = new WeakMap<object, Map<string, ExactNumber>>();

const SUSPECT = /(?:^|[:,[])\s*-?(?:[\d.]{16}|[\d.]+[eE][-+]?\d\d|0\.0{6}|\d+\.\d*0(?:\s*[,\]}]|\s*$))/;
const MOST_EXACT_DIGITS = 15;

/** A whole number that a double holds, but that may as well be the rounding of its neighbours. */
export const isUnsafeWhole = (number: number): boolean =>
  Math.abs(number) > Number.MAX_SAFE_INTEGER && Math.abs(number) < 1e21;

/** The number that a JSON or GraphQL literal stands for. */
export function numberOf(literal: string): number | ExactNumber {
  const number = Number(literal);
  const [digits = "", exponent] = literal.split(/e/i);
  if (String(number) === literal || literal === "-0") return isUnsafeWhole(number) ? new ExactNumber(literal) : number;
  if (exponent === undefined || isUnsafeWhole(number)) return new ExactNumber(literal);
  // No database keeps the spelling of an exponent, so only the value counts.
  const significant = digits.replace(/\D/g, "").replace(/^0+/, "").length;
  const isHeld = significant === 0 || (Number.isFinite(number) && Math.abs(number) > 1e-307);
  return isHeld && significant <= MOST_EXACT_DIGITS ? number : new ExactNumber(literal);
}

/** Where the string that opens at `start` closes. */
export function endOfString(text: string, start: number): number {
  for (let end = text.indexOf('"', start + 1); end >= 0; end = text.indexOf('"', end + 1)) {
    let backslashes = 0;
    while (text[end - backslashes - 1] === "\\") backslashes++;
    if (backslashes % 2 === 0) return end;
  }
  return text.length;
}

/** Valid JSON with each exact number as a marked string, or undefined if it has none. */
function withMarks(text: string, mark: string): string | undefined {
  const tokens = /"|-?\d[\d.eE+-]*/g;
  let [marked, copied] = ["", 0];
  for (let token = tokens.exec(text); token; token = tokens.exec(text)) {
    if (token[0] === '"') tokens.lastIndex = endOfString(text, token.index) + 1;
    else if (numberOf(token[0]) instanceof ExactNumber) {
      marked += `${text.slice(copied, token.index)}"${mark}${token[0]}"`;
      copied = tokens.lastIndex;
    }
  }
  return copied === 0 ? undefined : marked + text.slice(copied);
}

function parse(text: string, place: (holder: object, key: string, exact: ExactNumber) => unknown): unknown {
  const plain: unknown = JSON.parse(text);
  if (!SUSPECT.test(text)) return plain;
  const mark = newMark();
  const marked = withMarks(text, mark);
  if (marked === undefined) return plain;
  return JSON.parse(marked, function (this: object, key, value: unknown) {
    const isMarked = typeof value === "string" && value.startsWith(mark);
    return isMarked ? place(this, key, new ExactNumber(value.slice(mark.length))) : value;
  });
}

/** Notes the digits of `holder[key]`, and gives the plain number to put there. */
function noteDigits(holder: object, key: string, exact: ExactNumber): number {
  noted.set(holder, (noted.get(holder) ?? new Map<string, ExactNumber>()).set(key, exact));
  return exact.valueOf();
}

/** JSON.parse, with an ExactNumber wherever a double would not do. */
export const parseExactly = (text: string): unknown => parse(text, (_holder, _key, exact) => exact);

/** Gives what JSON.parse gives, and notes the digits for `exactAt`. */
export const parseNotingDigits = (text: string): unknown => parse(text, noteDigits);

/** `holder[key]`, with the digits that were noted for it unless it has been changed since. */
export function exactAt(holder: object, key: string | number): unknown {
  const value = (holder as Record<string, unknown>)[key];
  const exact = typeof value === "number" ? noted.get(holder)?.get(String(key)) : undefined;
  return exact && exact.valueOf() === value ? exact : value;
}

/** Gives a shallow copy the notes of its original. */
export function withDigitsOf<T extends object>(original: object, copy: T): T {
  const notes = noted.get(original);
  if (notes) noted.set(copy, notes);
  return copy;
}

export function exactNumbersIn(value: unknown, found: ExactNumber[] = []): ExactNumber[] {
  if (value instanceof ExactNumber) found.push(value);
  else if (typeof value === "object" && value) for (const inner of Object.values(value)) exactNumbersIn(inner, found);
  return found;
}

function plainCopy(value: unknown): unknown {
  if (value instanceof ExactNumber) return value.valueOf();
  if (typeof value !== "object" || value === null) return value;
  const entries = Object.entries(value as Record<string, unknown>);
  const copy = Array.isArray(value)
    ? value.map(plainCopy)
    : Object.fromEntries(entries.map(([key, inner]) => [key, plainCopy(inner)]));
  for (const [key, inner] of entries) if (inner instanceof ExactNumber) noteDigits(copy, key, inner);
  return copy;
}

/** The value with plain numbers, whose digits are noted. */
export const withPlainNumbers = (value: unknown): unknown =>
  exactNumbersIn(value).length > 0 ? plainCopy(value) : value;

/** JSON.stringify, with each ExactNumber in its own digits. */
export function stringifyExactly(value: unknown, indent?: number): string {
  const outer = writing;
  const own: typeof writing = (writing = {});
  try {
    const text = JSON.stringify(value, undefined, indent);
    return own.mark === undefined ? text : text.replace(new RegExp(`"${own.mark}([^"]*)"`, "g"), "$1");
  } finally {
    writing = outer;
  }
}
