// Periods as the server makes them, in the viewer's time zone. Weeks start on Monday.
import { isCalendarDay, isoYear } from "../../../engine/model/fields/calendar.js";
import { MONTHS_IN, type Period } from "../../../engine/model/periods.js";

const DAY_MS = 86_400_000;
const MOST_DAYS = { day: 1, week: 7, month: 31, quarter: 92, year: 366 };

// A day is held as its midnight in UTC.
const format = (options: Intl.DateTimeFormatOptions): Intl.DateTimeFormat =>
  new Intl.DateTimeFormat(undefined, { ...options, timeZone: "UTC", calendar: "gregory" });
const [DAY, MONTH] = [format({ dateStyle: "medium" }), format({ month: "long", year: "numeric" })];
const WEEKDAY = format({ weekday: "short", month: "short", day: "numeric", year: "numeric" });

/** A browser that cannot name its zone still knows its offset. */
export function viewerZone(): string {
  const { timeZone } = new Intl.DateTimeFormat().resolvedOptions();
  if (timeZone && timeZone !== "Etc/Unknown") return timeZone;
  const behind = new Date().getTimezoneOffset();
  return (behind > 0 ? "-" : "+") + new Date(Math.abs(behind) * 60_000).toISOString().slice(11, 16);
}

/** False for infinity, a zero date and a far year. */
export const isOrdinary = (value: string): boolean => isCalendarDay(value.slice(0, 10));

/** The first day of the period that holds a date or a timestamp. */
export function firstDayOf(value: string, period: Period): string {
  if (!isOrdinary(value)) return /^\d{4}-/.test(value) ? "0000-00-00" : value;
  const [given, day] = [new Date(value), new Date(`${value.slice(0, 10)}T00:00:00Z`)];
  if (value.includes("T")) day.setUTCFullYear(given.getFullYear(), given.getMonth(), given.getDate());
  if (period === "week") day.setUTCDate(day.getUTCDate() - ((day.getUTCDay() + 6) % 7));
  else if (period !== "day") day.setUTCMonth(day.getUTCMonth() - (day.getUTCMonth() % MONTHS_IN[period]), 1);
  return isoYear(day.getUTCFullYear()) + day.toISOString().slice(-20, -14);
}

/** "March 2026", "Q1 2026". */
export function periodInWords(first: string, period: Period): string {
  if (!isCalendarDay(first)) return first;
  const day = new Date(`${first}T00:00:00Z`);
  if (period === "day") return WEEKDAY.format(day);
  if (period === "week") return `Week of ${DAY.format(day)}`;
  if (period === "month") return MONTH.format(day);
  return `${period === "quarter" ? `Q${day.getUTCMonth() / 3 + 1} ` : ""}${day.getUTCFullYear()}`;
}

/** Bounds that hold the whole periods of these values in any zone, and a little more. The values are ordinary. */
export function boundsAround(values: readonly string[], period: Period): Record<string, string> {
  const firsts = values.map((value) => Date.parse(`${firstDayOf(value, period)}T00:00:00Z`));
  const bounds = { gte: Math.min(...firsts) - DAY_MS, lt: Math.max(...firsts) + (MOST_DAYS[period] + 1) * DAY_MS };
  const texts = Object.entries(bounds)
    .map(([operator, ms]) => [operator, new Date(ms).toISOString().slice(0, values[0]?.length)] as const)
    .filter(([, text]) => isOrdinary(text));
  return texts.length > 0
    ? Object.fromEntries(texts)
    : { gte: values[0]?.includes("T") ? "0001-01-01T00:00Z" : "0001-01-01" };
}
