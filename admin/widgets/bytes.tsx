import { Box } from "@mui/material";
import { InvalidValue, type Value } from "../../engine/model/field-type.js";
import { asText } from "../model/row.js";
import { MONOSPACE } from "../shell/theme.js";
import { TextBox } from "./parts/text-box.js";
import type { Widget } from "./widget.js";

const code = { fontFamily: MONOSPACE, fontSize: "0.8125rem" };

function toHex(value: Value): string {
  return Array.from(atob(asText(value)), (byte) => byte.charCodeAt(0).toString(16).padStart(2, "0")).join("");
}

/** A few bytes, such as a hash, in hexadecimal. */
export const bytes: Widget = {
  Display: ({ value }) => (
    <Box component="code" sx={code}>
      {toHex(value)}
    </Box>
  ),
  Input: (input) => (
    <TextBox
      input={{ ...input, hint: `${input.hint ?? ""} In hexadecimal.`.trim() }}
      slotProps={{ input: { sx: code }, htmlInput: { spellCheck: false } }}
    />
  ),
  toDraft: toHex,
  toWords: toHex,
  fromDraft(draft) {
    const digits = draft.replace(/^\s*(0x|\\x)|\s/gi, "");
    if (!/^([\da-f]{2})*$/i.test(digits))
      throw new InvalidValue("Must be two hexadecimal digits for each byte, like 00ff.");
    return btoa(digits.replace(/../g, (pair) => String.fromCharCode(Number.parseInt(pair, 16))));
  },
};
