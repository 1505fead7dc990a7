const LAST = "tr > :last-child:not([colspan])";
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
  },
  [`& > tbody > ${LAST}`]: { bgcolor: "inherit" },
};
