import { InvalidValue, unlessInvalid, type Value } from "../../engine/model/field-type.js";
import { intervalType } from "../../engine/model/fields/interval.js";
import { asText } from "../model/row.js";
import { intervalFromWords, intervalInWords } from "./parts/interval-words.js";
import { TextBox } from "./parts/text-box.js";
import type { Widget } from "./widget.js";

const EXAMPLE = "1 day 2 hours 30 minutes";
const inWords = (value: Value): string => intervalInWords(asText(value));

export const interval: Widget = {
  Display: ({ value }) => <span title={asText(value)}>{inWords(value)}</span>,
  Input: (input) => <TextBox input={input} placeholder={EXAMPLE} />,
  toDraft: inWords,
  toWords: inWords,
  fromDraft(draft) {
    if (draft.trim() === "") return null;
    const value = unlessInvalid(() => intervalType().parse(intervalFromWords(draft)));
    if (value !== undefined) return value;
    throw new InvalidValue(`Must be a length of time, like “${EXAMPLE}”. Only seconds can have a fraction.`);
  },
  groupable: true,
};
