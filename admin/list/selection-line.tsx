import { Stack, Typography } from "@mui/material";
import type { ReactNode } from "react";
import { groupDigits } from "../model/wording.js";

const buttons = { flexWrap: "wrap", gap: 1, "@media (max-width: 599px)": { "& > button": { px: 1.125 } } };

interface SelectionLineProps {
  readonly count: number;
  /** Stands in place of the count. */
  readonly text?: string;
  readonly beside?: ReactNode;
  /** The buttons, which take a second line together where one is too short. */
  readonly children: ReactNode;
}

export function SelectionLine({ count, text, beside, children }: SelectionLineProps): ReactNode {
  return (
    <>
      <Stack direction="row" sx={{ flex: { xs: "1 1 50%", sm: "1 1 auto" }, alignItems: "center", gap: 1 }}>
        <Typography role="status" variant="body2" sx={{ fontWeight: 550 }}>
          {text ?? `${groupDigits(String(count))} selected`}
        </Typography>
        {beside}
      </Stack>
      <Stack direction="row" sx={buttons}>
        {children}
      </Stack>
    </>
  );
}
