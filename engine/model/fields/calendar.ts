// Days as databases print them and as ISO 8601 writes them. There a year outside 1 to 9999 has a sign and six digits,
// and the years count through 0: 44 BC is -000043.

/** The calendar repeats itself after this many years. */
const CYCLE = 400;
const STORED_DAY = /^(\d{4,7})(-\d\d-\d\d)/;
const FAR_YEAR = /^[-+]\d{6,7}(?=-\d\d-\d\d)/;

export const isInfinity = (text: string): boolean => text === "infinity" || text === "-infinity";

/** True for a `YYYY-MM-DD` that the calendar has, from year 1 on. */
export function isCalendarDay(text: string): boolean {
  if (!/^\d{4}-\d\d-\d\d$/.test(text) || text.startsWith("0000")) return false;
  const midnight = new Date(`${text}T00:00:00Z`);
  return !Number.isNaN(midnight.getTime()) && midnight.toISOString().startsWith(text);
}

export function isoYear(year: number): string {
  if (year >= 1 && year <= 9999) return String(year).padStart(4, "0");
  return (year < 0 ? "-" : "+") + String(Math.abs(year)).padStart(6, "0");
}

/** The day that a stored date or time starts with. MySQL's zero dates keep their spelling. */
export function storedDay(text: string): string | undefined {
  const [day, year = "", rest] = STORED_DAY.exec(text) ?? [];
  if (day === undefined) return undefined;
  if (text.endsWith(" BC")) return isoYear(1 - Number(year)) + rest;
  return year.length > 4 ? isoYear(Number(year)) + rest : day;
}

/** Spells the year at the start of `text` as PostgreSQL does. */
export function withStoredYear(text: string): string {
  const [year] = FAR_YEAR.exec(text) ?? [];
  if (year === undefined) return text;
  const [number, rest] = [Number(year), text.slice(year.length)];
  return number < 1 ? `${String(1 - number).padStart(4, "0")}${rest} BC` : `${String(number).padStart(4, "0")}${rest}`;
}

export const hasFarYear = (text: string): boolean => FAR_YEAR.test(text);

/** The same day or time in a year that every Date holds, and how many years it was moved by. */
function inNearYear(text: string): { near: string; moved: number } {
  const [year] = FAR_YEAR.exec(text) ?? [];
  if (year === undefined) return { near: text, moved: 0 };
  const number = Number(year);
  // Before all of a zone's rules, or after all of their changes.
  const near = (number < 1 ? 2 : 6) * CYCLE + (((number % CYCLE) + CYCLE) % CYCLE);
  return { near: isoYear(near) + text.slice(year.length), moved: near - number };
}

/** Whether an ISO day or time, of any year, starts with a day that exists. */
export const namesADay = (text: string): boolean => isCalendarDay(inNearYear(text).near.slice(0, 10));

/** Moves an ISO time, of any year, by a function of its milliseconds since 1970. One that names no day stays. */
export function moved(time: string, move: (ms: number) => number): string {
  if (!namesADay(time)) return time;
  const { near, moved: years } = inNearYear(time);
  const result = new Date(move(Date.parse(near)));
  return isoYear(result.getUTCFullYear() - years) + result.toISOString().slice(-"-01-01T00:00:00.000Z".length);
}
