// Days and times as people write them.
import { isCalendarDay } from "../../model/fields/calendar.js";
import { invalidValue, msg } from "../../model/message.js";
import { instantAt, offsetsOf } from "../../model/zone-offsets.js";

export const DATE_ORDERS = ["dmy", "mdy", "ymd"] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

export interface WrittenDate {
  /** The day under each order that gives one. All three are the same where the order does not come into it. */
  readonly days: Partial<Record<DateOrder, string>>;
  /** The order that its separator implies by custom. */
  readonly customary?: DateOrder;
  /** `09:30:00.000` */
  readonly time?: string;
  /** `Z` or `+01:00` */
  readonly zone?: string;
}

const LANGUAGES = ["en", "en-GB", "de", "fr", "es", "it", "pt", "nl", "sv", "da"];
const TIME =
  /(?:T|,? (?:at )?)(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)? ?(?:([ap])\.?m\.?)? ?(Z|UTC|GMT)?(?:([-+]\d\d?):?(\d\d)?)?$/i;
const NUMERIC = /^(\d{1,4})([-/.]) ?(\d\d?)\2 ?(\d{1,4})\.?$/;
const YEAR_FIRST = /^(\d{4})(?:(\d\d)(\d\d)|[年년] ?(\d\d?)[月월] ?(\d\d?)[日일])$/;
const WEEKDAY = /^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /i;
const LONGEST = 80;

let months: ReadonlyMap<string, number> | undefined;

function monthNamed(name: string): number | undefined {
  const namesIn = (language: string, month: "long" | "short"): [string, number][] => {
    const names = new Intl.DateTimeFormat(language, { month, timeZone: "UTC" });
    return Array.from({ length: 12 }, (_, at) => [
      names.format(Date.UTC(2001, at)).toLowerCase().replace(".", ""),
      at + 1,
    ]);
  };
  months ??= new Map(LANGUAGES.flatMap((language) => [...namesIn(language, "long"), ...namesIn(language, "short")]));
  return months.get(name.toLowerCase());
}

const two = (digits: string | number): string => String(digits).padStart(2, "0");

/** A year of two digits is from 1930 to 2029, as in Excel. */
function dayOf(year = "", month: string | number = "", day = ""): string | undefined {
  const full = year.length === 2 ? `${Number(year) < 30 ? 20 : 19}${year}` : year;
  const text = `${full}-${two(month)}-${two(day)}`;
  return isCalendarDay(text) ? text : undefined;
}

const certain = (day: string | undefined): WrittenDate => ({ days: { dmy: day, mdy: day, ymd: day } });

function withMonthName(text: string): string | undefined {
  const plain = text.replace(WEEKDAY, "").replace(/(?<=\d)(st|nd|rd|th|er)\b|\b(of|de)\b/gi, "");
  const [, first = "", name = "", second = "", third] =
    /^(\d*)[-/., ]*(\p{L}+)[-/., ]*(\d+)(?:[-/., ]+(\d+))?$/u.exec(plain) ?? [];
  if ((first === "") === (third === undefined)) return undefined;
  const [one, other] = third === undefined ? [first, second] : [second, third];
  return one.length === 4 ? dayOf(one, monthNamed(name), other) : dayOf(other, monthNamed(name), one);
}

function readDay(text: string): WrittenDate {
  const [, first, separator, second, third = ""] = NUMERIC.exec(text) ?? [];
  if (first === undefined) {
    const [, year, ...others] = YEAR_FIRST.exec(text) ?? [];
    return certain(year ? dayOf(year, ...others.filter(Boolean)) : withMonthName(text));
  }
  if (first.length === 4) return certain(dayOf(first, second, third));
  const days = { dmy: dayOf(third, second, first), mdy: dayOf(third, first, second) };
  // Only with hyphens is a short year commonly put first.
  const ymd = separator === "-" && third.length <= 2 ? dayOf(first, second, third) : undefined;
  return { days: { ...days, ymd }, customary: separator === "." ? "dmy" : undefined };
}

export function readDate(written: string): WrittenDate {
  if (written.length > LONGEST) return certain(undefined);
  const text = written.normalize("NFKC").replace(/ {2,}/g, " ");
  const match = TIME.exec(text);
  if (!match) return readDay(text);
  const [, hour, minute, second = "00", fraction = "", half, universal, zoneHours, zoneMinutes = "00"] = match;
  if (half && Number(hour) > 12) return certain(undefined);
  const hours = half ? (Number(hour) % 12) + (half.toLowerCase() === "p" ? 12 : 0) : Number(hour);
  return {
    ...readDay(text.slice(0, match.index)),
    time: `${two(hours)}:${minute}:${second}.${fraction.padEnd(3, "0").slice(0, 3)}`,
    zone: zoneHours ? `${zoneHours[0]}${two(zoneHours.slice(1))}:${zoneMinutes}` : universal && "Z",
  };
}

/** Gives the instant at which a zone's clocks show a time. Throws a RangeError for a zone that is unknown. */
export function clockOf(timeZone: string): (wallClock: string) => string {
  const offsetAt = offsetsOf(timeZone);
  return (wallClock) => {
    const shown = Date.parse(`${wallClock}Z`);
    if (Number.isNaN(shown)) throw invalidValue(msg`cell.notTime: Must be a time of day that exists.`);
    const instant = instantAt(offsetAt, shown);
    if (instant + offsetAt(instant) !== shown)
      throw invalidValue(msg`cell.skippedTime: Does not exist in ${{ timeZone }}: the clocks went forward then.`);
    return new Date(instant).toISOString();
  };
}
