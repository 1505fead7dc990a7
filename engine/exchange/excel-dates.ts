// A workbook counts days from 1900, and takes that year for a leap year; old Macs count from 1904.
const DAY_MS = 86_400_000;
const DAYS_TO_1970 = 25_569;
const DAYS_TO_1904 = 1_462;
const FIRST_OF_MARCH_1900 = 61;

/** `2026-03-01` or `2026-03-01T09:30:00.000`; undefined for a number that is no day. */
export function fromSerial(serial: number, from1904 = false): string | undefined {
  if (!(serial >= (from1904 ? 0 : 1) && serial < 2_958_466)) return undefined;
  const days = from1904 ? serial + DAYS_TO_1904 : serial < FIRST_OF_MARCH_1900 ? serial + 1 : serial;
  return new Date(Math.round((days - DAYS_TO_1970) * DAY_MS)).toISOString().replace(/(T00:00:00\.000)?Z$/, "");
}

/** Undefined for the early days on which spreadsheets disagree. */
export function toSerial(iso: string): number | undefined {
  const serial = Date.parse(iso) / DAY_MS + DAYS_TO_1970;
  return serial >= FIRST_OF_MARCH_1900 ? serial : undefined;
}

/** `09:30:00.000`, or with more hours than a day has. */
export function timeFromSerial(serial: number): string {
  const ms = Math.round(Math.abs(serial) * DAY_MS);
  return `${serial < 0 ? "-" : ""}${Math.floor(ms / 3_600_000)}${new Date(ms % DAY_MS).toISOString().slice(13, 23)}`;
}
