import { InvalidValue } from "../../engine/model/field-type.js";
import { isCalendarDay } from "../../engine/model/fields/calendar.js";
import { asText } from "../model/row.js";
import { CalendarBox } from "./parts/calendar-box.js";
import type { Widget } from "./widget.js";

// A day has no zone. It is read as midnight in UTC and written in UTC, so that it stays the same day everywhere.
const DAY = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeZone: "UTC" });

function dayInWords(day: string): string {
  return isCalendarDay(day) ? DAY.format(new Date(`${day}T00:00:00Z`)) : day;
}

export const date: Widget = {
  Display: ({ value }) => <time dateTime={asText(value)}>{dayInWords(asText(value))}</time>,
  toWords: (value) => dayInWords(asText(value)),
  groupable: true,
  Input: (input) => <CalendarBox input={input} type="date" />,
  fromDraft(draft) {
    if (!isCalendarDay(draft)) throw new InvalidValue("Must be a whole date that exists.");
    return draft;
  },
};
