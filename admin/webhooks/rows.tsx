import { Box, Stack } from "@mui/material";
import type { ReactNode } from "react";

export const Rows = ({ label, children }: { readonly label: string; readonly children: ReactNode }): ReactNode => (
  <Box
    component="ol"
    aria-label={label}
    sx={{ m: 0, p: 0, listStyle: "none", "& > li + li": { borderTop: 1, borderColor: "divider" } }}
  >
    {children}
  </Box>
);

interface RowProps {
  /** Its first line. */
  readonly head: ReactNode;
  readonly action?: ReactNode;
  readonly children?: ReactNode;
}

export const Row = ({ head, action, children }: RowProps): ReactNode => (
  <Stack component="li" direction="row" sx={{ alignItems: "center", gap: 2, px: 2.5, py: 1.5 }}>
    <Box sx={{ flex: 1, minWidth: 0, overflowWrap: "anywhere", typography: "body2" }}>
      <Stack direction="row" sx={{ alignItems: "center", flexWrap: "wrap", gap: "2px 8px", minHeight: 31 }}>
        {head}
      </Stack>
      {children}
    </Box>
    {action}
  </Stack>
);

export const Quiet = ({ children }: { readonly children: ReactNode }): ReactNode => (
  <Box sx={{ color: "text.secondary" }}>{children}</Box>
);
