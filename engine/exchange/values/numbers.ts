// Numbers as people write them. They stay text throughout, so that no digit passes through a float.
import { invalidValue, msg } from "../../model/message.js";

export type DecimalMark = "." | ",";

/** What the text means with each decimal mark, where it means anything: `-1234.5`. */
export type Readings = Partial<Record<DecimalMark, string>>;

const PLAIN = /^-?\d+$/;
const WITH_MARK: Readonly<Record<DecimalMark, RegExp>> = {
  ".": /^(\d*|[1-9]\d{0,2}([, '])(?:\d{3}\2)*\d{3}|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.(\d*))?(e[-+]?\d{1,3})?$/i,
  ",": /^(\d*|[1-9]\d{0,2}([. '])(?:\d{3}\2)*\d{3})(?:,(\d*))?(e[-+]?\d{1,3})?$/i,
};
const AROUND = /^([^\d.,]*(?:(?<=\p{L})\.)?[^\d.,]*)([.,]?\d(?:.*\d)?[.,]?)(\D*)$/u;
const CURRENCY = /^(?:[A-Z]{0,3}\p{Sc}|(?:kr|zł|Kč|Ft|lei|Fr|Rs|R|Rp|RM|руб|грн|円|元)\.?)$/u;
const LONGEST = 200;

let currencyCodes: ReadonlySet<string> | undefined;
const isCurrency = (text: string): boolean =>
  CURRENCY.test(text) || (currencyCodes ??= new Set(Intl.supportedValuesOf("currency"))).has(text.toUpperCase());

/** Takes off a currency and a sign, which accounts also write as (5) or 5-. */
function unwrap(written: string): { sign: string; digits: string } | undefined {
  const text = written.normalize("NFKC").replace(/[−–]/g, "-").replaceAll("’", "'");
  // "12,-" is a price with no cents.
  const [, before, digits, after] = AROUND.exec(text.replace(/(?<=\d)[.,]-+(?!\d)/, "")) ?? [];
  if (digits === undefined) return undefined;
  const signs = `${before}${after}`.replace(/[^-+()]/g, "");
  const unit = `${before}${after}`.replace(/[-+()\s]/g, "");
  if (!["", "+", "-", "()"].includes(signs) || (unit !== "" && !isCurrency(unit))) return undefined;
  return { sign: signs === "-" || signs === "()" ? "-" : "", digits };
}

export function readingsOf(text: string): Readings {
  if (PLAIN.test(text)) return { ".": text, ",": text };
  const isBare = /^\d+[.,]\d+$/.test(text);
  const { sign, digits } = (isBare ? { sign: "", digits: text } : text.length <= LONGEST && unwrap(text)) || {};
  const readWith = (mark: DecimalMark): string | undefined => {
    const [, whole, grouping, fraction, exponent = ""] = WITH_MARK[mark].exec(digits ?? "x") ?? [];
    if (whole === undefined || (grouping && exponent)) return undefined;
    return `${sign}${whole.replace(/\D/g, "") || "0"}${fraction ? `.${fraction}` : ""}${exponent}`;
  };
  return { ".": readWith("."), ",": readWith(",") };
}

/** The mark that this text proves, if it can be read with one only. */
export function markShownBy({ ".": point, ",": comma }: Readings): DecimalMark | undefined {
  return (point === undefined) === (comma === undefined) ? undefined : point === undefined ? "," : ".";
}

export const isAmbiguous = ({ ".": point, ",": comma }: Readings): boolean =>
  point !== undefined && comma !== undefined && point !== comma;

/** With no exponent, and no zeros at the end of a fraction. */
export function spelledOut(number: string): string {
  if (!/e|\.\d*0$/i.test(number)) return number;
  const [, sign, whole = "", fraction = "", exponent = "0"] = /^(-?)(\d*)\.?(\d*)(?:e(.+))?$/i.exec(number) ?? [];
  const point = whole.length + Number(exponent);
  const digits = "0".repeat(Math.max(1 - point, 0)) + (whole + fraction).padEnd(point, "0");
  const cut = Math.max(point, 1);
  return `${sign}${digits.slice(0, cut)}.${digits.slice(cut)}`.replace(/\.?0*$/, "");
}

/** A spreadsheet shortens 123456789012 to 1.23457E+11 when it saves text. */
export function refuseShortened(number: string): void {
  const [, fraction = "", exponent] = /^-?\d(?:\.(\d+))?e\+?(\d+)$/i.exec(number) ?? [];
  if (Number(exponent) >= 11 && fraction.length < Number(exponent)) {
    const message = msg`cell.lostDigits: Has lost digits in a spreadsheet. Format the column as text, and enter the number in full.`;
    throw invalidValue(message);
  }
}
