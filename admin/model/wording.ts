import type { ResourceMeta } from "../../engine/model/meta.js";
import { NUMERALS } from "./numerals.js";

/** A number in the API's spelling, as the browser's locale shows it: 1,234.50. No digit passes through a float. */
export function groupDigits(text: string): string {
  return NUMERALS.show(text);
}

/** A label as it reads inside a sentence: "order lines", but "VAT rates". */
export function inSentence(label: string): string {
  return label.replace(/^\p{Lu}(?!\p{Lu})/u, (initial) => initial.toLowerCase());
}

/** "1 item", "1,200 items". */
export function countOf(resource: ResourceMeta, count: number): string {
  return `${groupDigits(String(count))} ${inSentence(count === 1 ? resource.label : resource.pluralLabel)}`;
}

const RELATIVE = new Intl.RelativeTimeFormat("en", { numeric: "auto" });
const SECONDS_IN = [
  ["year", 31_536_000],
  ["month", 2_592_000],
  ["day", 86_400],
  ["hour", 3_600],
  ["minute", 60],
] as const;

/** "3 hours ago". */
export function timeAgo(instant: string): string {
  const seconds = (Date.parse(instant) - Date.now()) / 1000;
  const [unit, size] = SECONDS_IN.find(([, length]) => Math.abs(seconds) >= length) ?? [];
  return unit ? RELATIVE.format(Math.trunc(seconds / size), unit) : "just now";
}

const TIME_AND_DATE = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });

/** In the browser's locale and zone. */
export function timeAndDate(instant: string): string {
  return TIME_AND_DATE.format(new Date(instant));
}
