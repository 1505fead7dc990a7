import { type ReactNode, type SyntheticEvent, useEffect, useRef } from "react";
import { isCalendarDay } from "../../../engine/model/fields/calendar.js";
import type { InputProps } from "../widget.js";
import { TextBox } from "./text-box.js";

/** A browser reports a half-typed date as empty, which would clear the field. This draft stands for it instead. */
export const UNFINISHED = "unfinished";

interface CalendarBoxProps {
  readonly input: InputProps;
  readonly type: "date" | "datetime-local";
}

const AFTER_THE_DAY = { date: /^$/, "datetime-local": /^T\d\d:\d\d(:\d\d)?$/ };

/** A calendar would show infinity or a zero date as empty. */
const fitsCalendar = ({ input: { draft }, type }: CalendarBoxProps): boolean =>
  draft === "" ||
  draft === UNFINISHED ||
  (isCalendarDay(draft.slice(0, 10)) && AFTER_THE_DAY[type].test(draft.slice(10)));

export function CalendarBox({ input, type }: CalendarBoxProps): ReactNode {
  // The input, while it holds the half that was typed. One that is drawn anew, as a cell's is, has lost it.
  const halfTyped = useRef<HTMLInputElement>(undefined);
  useEffect(() => {
    if (input.draft !== "" || !halfTyped.current) return;
    // The typing was undone. React would not clear the input, since a half-typed date reads as empty too.
    halfTyped.current.value = "";
    halfTyped.current = undefined;
  }, [input.draft]);

  function report(event: SyntheticEvent): void {
    const box = event.target as HTMLInputElement;
    // The browser drops ":00" seconds from its value, and that is no edit.
    const typed = /T\d\d:\d\d$/.test(box.value) ? `${box.value}:00` : box.value;
    const draft = box.validity.badInput ? UNFINISHED : typed;
    const isErasing = "key" in event && (event.key === "Backspace" || event.key === "Delete");
    if (draft === "" && input.draft === UNFINISHED && !halfTyped.current && !isErasing) return;
    halfTyped.current = draft === UNFINISHED ? box : undefined;
    if (draft !== input.draft) input.onChange(draft);
  }
  if (!fitsCalendar({ input, type }))
    return <TextBox input={{ ...input, hint: "The calendar has no such day. Clear it to choose one." }} />;
  // Without `max`, the browser allows a year of six digits.
  const bounds = type === "date" ? { max: "9999-12-31" } : { max: "9999-12-31T23:59:59", step: 1 };
  return (
    <TextBox
      input={input}
      type={type}
      value={input.draft === UNFINISHED ? "" : input.draft}
      onChange={report}
      slotProps={{ htmlInput: { ...bounds, onKeyDown: report, onKeyUp: report, onBlur: report } }}
    />
  );
}
