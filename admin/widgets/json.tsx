import { Box } from "@mui/material";
import { exactNumbersIn, parseExactly, stringifyExactly } from "../../engine/model/exact-json.js";
import { InvalidValue, type JsonValue } from "../../engine/model/field-type.js";
import { messageOf } from "../api/request.js";
import { MONOSPACE } from "../shell/theme.js";
import { TextBox } from "./parts/text-box.js";
import type { Widget } from "./widget.js";

const code = { fontFamily: MONOSPACE, fontSize: "0.8125rem" };

function indent(value: JsonValue): string {
  return stringifyExactly(value, 2);
}

function parse(draft: string): JsonValue {
  const value = parseExactly(draft);
  if (exactNumbersIn(value).some((one) => !Number.isFinite(one.valueOf())))
    throw new RangeError("A number is too large");
  return value as JsonValue;
}

export const json: Widget = {
  Display: ({ value }) => (
    <Box component="pre" sx={{ ...code, m: 0, whiteSpace: "pre-wrap" }}>
      {indent(value)}
    </Box>
  ),
  Input: (input) => (
    <TextBox
      input={input}
      multiline
      minRows={4}
      maxRows={20}
      slotProps={{ input: { sx: code }, htmlInput: { spellCheck: false } }}
    />
  ),
  toDraft: indent,
  fromDraft(draft) {
    try {
      return draft.trim() ? parse(draft) : null;
    } catch (error) {
      throw new InvalidValue(`Must be JSON. ${messageOf(error)}.`);
    }
  },
  bulky: true,
  wide: true,
};
