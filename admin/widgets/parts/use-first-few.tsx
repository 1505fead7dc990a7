import { Button } from "@mui/material";
import { type ReactNode, useState } from "react";
import { groupDigits } from "../../model/wording.js";

const SHOWN_IN_A_CELL = 3;
export const SHOWN_AT_A_TIME = 50;

export const moreInWords = (count: number): string => `${groupDigits(String(count))} more`;

/** How many of a long list to show, and what stands for the rest: in a cell their number, and elsewhere a button. */
export function useFirstFew(count: number, compact: boolean | undefined): { limit: number; rest: ReactNode } {
  const [limit, setLimit] = useState(compact ? SHOWN_IN_A_CELL : SHOWN_AT_A_TIME);
  if (count <= limit) return { limit, rest: null };
  const more = moreInWords(count - limit);
  if (compact) return { limit, rest: <span>and {more}</span> };
  const showMore = (): void => setLimit(limit + SHOWN_AT_A_TIME);
  return {
    limit,
    rest: (
      <Button variant="text" size="small" onClick={showMore}>
        {more}
      </Button>
    ),
  };
}
