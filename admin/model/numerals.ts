// Numbers go between the API's spelling and a locale's as text, so that no digit passes through a float.

export interface Numerals {
  readonly decimalMark: string;
  /** `1234.50` for people to read: `1.234,50`. Whatever follows the number stays as it is. */
  readonly show: (text: string) => string;
  /** `1234.50` for people to edit: `1234,50`. */
  readonly spell: (text: string) => string;
  /**
   * What was typed, in the API's spelling; undefined where it is no number, or could be two. `scale` is how many
   * decimals the field has, unless that varies.
   */
  readonly read: (typed: string, scale: number | undefined) => string | undefined;
}

// A copied number can bring marks for the direction of writing.
const INVISIBLE = /\p{Cf}/gu;
const FULL_WIDTH = /[\uFF01-\uFF5E]/g;
// "_" stands for any mark between groups.
const SHAPE = /^([-+]?)([\d_]*)(\.\d*)?(e[-+]?\d+)?$/i;
const IN_THOUSANDS = /^(\d*|[1-9]\d{0,2}(_\d{3})+)$/;
const IN_LAKHS = /^[1-9]\d?(_\d\d)*_\d{3}$/;
const TWO_READINGS = /^[-+]?[1-9]\d{0,2}([.,٫٬])\d{3}$/;

/** By default, the browser's. */
export function numeralsOf(locale?: string): Numerals {
  const format = new Intl.NumberFormat(locale);
  const parts = format.formatToParts(-123_456_789.5);
  const [group = ",", decimalMark = "."] = ["group", "decimal"].map(
    (name) => parts.find(({ type }) => type === name)?.value,
  );
  const hasLakhs = parts.filter(({ type }) => type === "integer").length > 3;
  const digits = Array.from({ length: 10 }, (_, digit) => format.format(digit));
  const spell = (text: string): string =>
    text.replace(/[\d.]/g, (sign) => (sign === "." ? decimalMark : (digits[Number(sign)] ?? sign)));

  function show(text: string): string {
    return text.replace(/^(-?)(0|[1-9]\d*)(?!\d)((?:\.\d+)?(?:e[-+]?\d+)?)/, (_, sign, whole: string, rest: string) => {
      // A BigInt has no negative zero.
      const signed = sign && whole === "0" ? -0 : BigInt(sign ? `-${whole}` : whole);
      return format.format(signed) + spell(rest);
    });
  }

  function plainMark(sign: string): string {
    if (sign === decimalMark) return ".";
    // Keyboards lack the narrow space and the curly apostrophe.
    if (sign === group || /[\s'’]/.test(sign)) return "_";
    return sign === "_" ? "?" : sign;
  }

  /** `1.200` is a little more than one to half the world, so it is taken only as this field would itself be shown. */
  function isAmbiguous(text: string, scale: number | undefined): boolean {
    const mark = TWO_READINGS.exec(text)?.[1];
    if (mark === decimalMark) return scale !== undefined && scale < 3;
    if (mark === group) return scale !== undefined && scale >= 3;
    return mark !== undefined;
  }

  function read(typed: string, scale: number | undefined): string | undefined {
    const text = typed
      .replace(INVISIBLE, "")
      .replace(FULL_WIDTH, (sign) => sign.normalize("NFKC"))
      .replace(/\p{Nd}/gu, (digit) => (digits.includes(digit) ? String(digits.indexOf(digit)) : digit))
      .replaceAll("−", "-")
      .trim();
    const [, sign, whole = "", fraction = "", exponent = ""] = SHAPE.exec(Array.from(text, plainMark).join("")) ?? [];
    const isGroupedWell = IN_THOUSANDS.test(whole) || (hasLakhs && IN_LAKHS.test(whole));
    if (!/\d/.test(whole + fraction) || !isGroupedWell || isAmbiguous(text, scale)) return undefined;
    return `${sign === "-" ? "-" : ""}${whole.replaceAll("_", "")}${fraction}${exponent}`;
  }

  return { decimalMark, show, spell, read };
}

export const NUMERALS = numeralsOf();
