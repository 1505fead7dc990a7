import type { Theme } from "@mui/material";

const LAST = "tr > :last-child:not([colspan])";
const shadow = {
  inset: "0 0 0 -16px",
  pointerEvents: "none",
  background: ({ palette }: Theme) =>
    `linear-gradient(to right, transparent, rgba(0, 0, 0, ${palette.mode === "dark" ? 0.55 : 0.12}) 16px, ${palette.background.paper} 16px)`,
};
const layer = { content: '""', position: "absolute", inset: 0, zIndex: -1 };

/** Keeps the rows' buttons in view beside a wide table. A row's tint is translucent, so it is laid over a solid ground. */
export const pinLastColumn = {
  // Collapsed borders belong to the table, and would lie under the column.
  borderCollapse: "separate",
  [`& > * > ${LAST}`]: {
    position: "sticky",
    right: 0,
    "&::before": { ...layer, bgcolor: "background.paper" },
    "&::after": { ...layer, bgcolor: "inherit", borderLeft: 1, borderColor: "divider" },
    // Without the shadow, a number that is half covered reads as a smaller one.
    "@container scroll-state(scrollable: right)": { "&::before": shadow },
    // A phone needs the room for the record's name. The record's page has these links too.
    "@media (max-width: 599px)": { "&:has(> button) > a": { display: "none" } },
  },
  [`& > tbody > ${LAST}`]: { bgcolor: "inherit" },
};
