import { Box, CircularProgress, Fade } from "@mui/material";
import type { ReactNode } from "react";

/** Appears only after a moment, so that a quick response causes no flash. */
export function Loading(): ReactNode {
  return (
    <Box sx={{ display: "grid", placeItems: "center", py: 12 }}>
      <Fade in style={{ transitionDelay: "300ms" }}>
        <CircularProgress size={28} aria-label="Loading" />
      </Fade>
    </Box>
  );
}
