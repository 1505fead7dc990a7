import { Box } from "@mui/material";
import type { ReactNode } from "react";
import { asText } from "../model/row.js";
import { TextBox } from "./parts/text-box.js";
import type { InputProps, Widget } from "./widget.js";

/** A browser gives every line break as LF. Text that was stored with CRLF keeps them. */
function LongTextInput(input: InputProps): ReactNode {
  const { member, row, draft, onChange } = input;
  const stored = asText(row?.[member.name]);
  const lineEnd = stored.includes("\r\n") && !/(?<!\r)\n/.test(stored) ? "\r\n" : "\n";
  const shown = {
    ...input,
    draft: draft.replace(/\r\n?/g, "\n"),
    onChange: (typed: string) => onChange(typed.replaceAll("\n", lineEnd)),
  };
  return <TextBox input={shown} multiline minRows={4} maxRows={20} />;
}

export const longText: Widget = {
  Display: ({ value, compact }) =>
    compact ? asText(value) : <Box sx={{ whiteSpace: "pre-wrap" }}>{asText(value)}</Box>,
  Input: LongTextInput,
  bulky: true,
  wide: true,
};
