import { asText } from "../model/row.js";
import { TextBox } from "./parts/text-box.js";
import type { Widget } from "./widget.js";

/** A text input, since the browser's own holds neither 24:00, nor microseconds, nor an offset. */
export const time: Widget = {
  Display: ({ value }) => asText(value),
  Input: (input) => <TextBox input={input} placeholder={input.member.rules.zoned ? "hh:mm:ss+hh:mm" : "hh:mm:ss"} />,
  fromDraft: (draft) => draft.trim() || null,
  groupable: true,
};
