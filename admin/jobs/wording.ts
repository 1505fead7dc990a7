import cronstrue from "cronstrue";
import type { ListedJob } from "../../engine/jobs/manage/types.js";
import { groupDigits, timeAndDate } from "../model/wording.js";

export const STATES = { waiting: "Waiting", running: "Running", failed: "Failed", done: "Done" } as const;

const OWN_NAMES = new Map([
  ["haricot.mail", "Mail"],
  ["haricot.webhook", "Webhook"],
]);

export const labelOf = (name: string): string => OWN_NAMES.get(name) ?? name;

export const titleOf = ({ id, name }: ListedJob): string => `${labelOf(name)} #${id}`;

export const counted = (count: number, thing: string): string =>
  `${groupDigits(String(count))} ${thing}${count === 1 ? "" : "s"}`;

/** "At 02:00, every day". Undefined for an expression that the library cannot read. */
export function inWords(expression: string): string | undefined {
  // Six fields are read as Spring reads them, where a day and a weekday must both match.
  const options = { use24HourTimeFormat: true, logicalAndDayFields: expression.trim().split(/\s+/).length === 6 };
  try {
    const brief = cronstrue.toString(expression, options);
    return brief.startsWith("At ") ? cronstrue.toString(expression, { ...options, verbose: true }) : brief;
  } catch {
    return undefined;
  }
}

const RELATIVE = new Intl.RelativeTimeFormat("en");

/** "in 3 hours". It never says "tomorrow", which a span of time cannot tell. */
export function timeUntil(instant: string): string {
  const minutes = (Date.parse(instant) - Date.now()) / 60_000;
  if (Math.abs(minutes) < 1) return minutes > 0 ? "in under a minute" : "just now";
  if (Math.abs(minutes) < 90) return RELATIVE.format(Math.round(minutes), "minute");
  const hours = Math.round(minutes / 60);
  return Math.abs(hours) < 48 ? RELATIVE.format(hours, "hour") : RELATIVE.format(Math.round(hours / 24), "day");
}

/** The time that goes with its state. */
export function whenOf({ attempts, nextAt, startedAt, finishedAt }: ListedJob): string {
  if (nextAt) return `${attempts > 0 ? "Due again" : "Due"} ${timeAndDate(nextAt)}`;
  return finishedAt ? timeAndDate(finishedAt) : startedAt ? `Since ${timeAndDate(startedAt)}` : "";
}
