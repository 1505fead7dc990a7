// An interval goes between ISO 8601 and words as text, so that no digit passes through a float.
const DATE_UNITS = { Y: "year", M: "month", W: "week", D: "day" };
const TIME_UNITS = { H: "hour", M: "minute", S: "second" };
const NAMES = [...Object.values(DATE_UNITS), ...Object.values(TIME_UNITS)];
const SHORT: Partial<Record<string, string>> = { hr: "hour", m: "minute" };

/** "1 day 2 hours" for "P1DT2H". */
export function intervalInWords(iso: string): string {
  if (!iso.startsWith("P")) return iso;
  const [date = "", time = ""] = iso.slice(1).split("T");
  const words = (part: string, units: Record<string, string>): string[] =>
    Array.from(
      part.matchAll(/([-\d.]+)([A-Z])/g),
      ([, amount, letter = ""]) => `${amount} ${units[letter]}${/^-?1$/.test(amount ?? "") ? "" : "s"}`,
    );
  return [...words(date, DATE_UNITS), ...words(time, TIME_UNITS)].join(" ");
}

/** Takes the words, their first letters as in "2h 30min", or ISO 8601. Undefined for anything else. */
export function intervalFromWords(typed: string): string | undefined {
  const text = typed.trim().toLowerCase();
  if (/^-?p/.test(text)) return text.toUpperCase();
  const amounts = new Map<string, string>();
  const rest = text.replace(/(-?\d+(?:\.\d+)?)\s*([a-z]+)[\s,]*/g, (whole, amount: string, word: string) => {
    const start = word.replace(/(?<=.)s$/, "");
    const unit = SHORT[start] ?? NAMES.find((name) => name.startsWith(start));
    // "ms" is not minutes.
    if (unit === undefined || amounts.has(unit) || word === "ms") return whole;
    amounts.set(unit, amount);
    return "";
  });
  if (rest !== "" || amounts.size === 0) return undefined;
  const parts = (units: Record<string, string>): string =>
    Object.entries(units)
      .map(([letter, unit]) => (amounts.has(unit) ? `${amounts.get(unit)}${letter}` : ""))
      .join("");
  return `P${parts(DATE_UNITS)}T${parts(TIME_UNITS)}`.replace(/T$/, "");
}
