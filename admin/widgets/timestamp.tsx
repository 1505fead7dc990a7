import { InvalidValue, type Value } from "../../engine/model/field-type.js";
import { isCalendarDay } from "../../engine/model/fields/calendar.js";
import { asText } from "../model/row.js";
import { CalendarBox } from "./parts/calendar-box.js";
import type { Widget } from "./widget.js";

const BRIEF = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });
const FULL = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "long" });
const ZONE = BRIEF.resolvedOptions().timeZone.replaceAll("_", " ");

/** The browser's wall clock at an instant, to the second. */
function wallClock(instant: Date): string {
  const two = (part: number): string => String(part).padStart(2, "0");
  const day = [String(instant.getFullYear()).padStart(4, "0"), two(instant.getMonth() + 1), two(instant.getDate())];
  return `${day.join("-")}T${[instant.getHours(), instant.getMinutes(), instant.getSeconds()].map(two).join(":")}`;
}

/** Undefined for infinity, a zero date or a far year, which are shown as the API spells them. */
const instantOf = (text: string): Date | undefined =>
  isCalendarDay(text.slice(0, 10)) && !Number.isNaN(Date.parse(text)) ? new Date(text) : undefined;

function spelled(value: Value, spell: (instant: Date) => string): string {
  const instant = instantOf(asText(value));
  return instant ? spell(instant) : asText(value);
}

export const timestamp: Widget = {
  Display({ value, compact }) {
    const text = asText(value);
    const instant = instantOf(text);
    if (!instant) return text;
    return (
      <time dateTime={text} title={text}>
        {(compact ? BRIEF : FULL).format(instant)}
      </time>
    );
  },
  Input: (input) => (
    <CalendarBox input={{ ...input, hint: `${input.hint ?? ""} Time zone: ${ZONE}.`.trim() }} type="datetime-local" />
  ),
  toWords: (value) => spelled(value, (instant) => BRIEF.format(instant)),
  toDraft: (value) => spelled(value, wallClock),
  fromDraft(draft) {
    const instant = instantOf(draft);
    if (!instant) throw new InvalidValue("Must be a whole date and time that exist.");
    if (!wallClock(instant).startsWith(draft.slice(0, 19))) {
      throw new InvalidValue(`The clocks skip this time in ${ZONE}. Choose another.`);
    }
    return instant.toISOString();
  },
};
