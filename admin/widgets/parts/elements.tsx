import { Box, Button, Chip, Stack } from "@mui/material";
import { type ReactNode, useState } from "react";
import type { JsonValue } from "../../../engine/model/field-type.js";
import { asText } from "../../model/row.js";
import { groupDigits } from "../../model/wording.js";
import { widgetOf } from "../widget-of.js";
import type { DisplayProps } from "../widget.js";
import { elementMember } from "./element-member.js";

const SHOWN_IN_A_CELL = 3;
export const SHOWN_AT_A_TIME = 50;

export const moreInWords = (count: number): string => `${groupDigits(String(count))} more`;

/** The elements of a list or a set. */
export function Elements({ member, value, compact }: DisplayProps): ReactNode {
  const [limit, setLimit] = useState(compact ? SHOWN_IN_A_CELL : SHOWN_AT_A_TIME);
  // An array that is no plain list comes as the database's own text.
  if (!Array.isArray(value)) return asText(value);
  const { toWords = asText } = widgetOf(elementMember(member));
  const more = value.length > limit && moreInWords(value.length - limit);
  return (
    <Stack
      component="span"
      direction="row"
      sx={{ alignItems: "center", gap: 0.75, flexWrap: compact ? "nowrap" : "wrap" }}
    >
      {value.length === 0 && (
        <Box component="span" sx={{ color: "text.secondary" }}>
          None
        </Box>
      )}
      {value.slice(0, limit).map((element: JsonValue, position) => (
        <Chip
          key={position}
          component="span"
          label={element === null ? "—" : toWords(element) || "“”"}
          sx={{ minWidth: 0 }}
        />
      ))}
      {more && compact && <span>and {more}</span>}
      {more && !compact && (
        <Button variant="text" size="small" onClick={() => setLimit(limit + SHOWN_AT_A_TIME)}>
          {more}
        </Button>
      )}
    </Stack>
  );
}
