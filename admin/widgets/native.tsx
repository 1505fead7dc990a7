import { Box } from "@mui/material";
import { asText } from "../model/row.js";
import { MONOSPACE } from "../shell/theme.js";
import { TextBox } from "./parts/text-box.js";
import type { Widget } from "./widget.js";

const code = { fontFamily: MONOSPACE, fontSize: "0.8125rem" };
const block = { display: "block", whiteSpace: "pre-wrap", maxHeight: 320, overflowY: "auto" };
/** Longer text may scroll, and then the keyboard has to reach it. */
const NEVER_SCROLLS = 200;

/** The database's own text for a value, such as XML or a shape. */
export const native: Widget = {
  Display: ({ value, compact }) => (
    <Box
      component="code"
      tabIndex={!compact && asText(value).length > NEVER_SCROLLS ? 0 : undefined}
      sx={{ ...code, ...(!compact && block) }}
    >
      {asText(value)}
    </Box>
  ),
  Input: (input) => (
    <TextBox
      input={input}
      multiline
      maxRows={20}
      placeholder={asText(input.member.rules.example)}
      slotProps={{ input: { sx: code }, htmlInput: { spellCheck: false } }}
    />
  ),
  bulky: true,
  wide: true,
};
