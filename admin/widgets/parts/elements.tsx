import { Box, Chip, Stack } from "@mui/material";
import type { ReactNode } from "react";
import type { JsonValue } from "../../../engine/model/field-type.js";
import { asText } from "../../model/row.js";
import { widgetOf } from "../widget-of.js";
import type { DisplayProps } from "../widget.js";
import { elementMember } from "./element-member.js";
import { useFirstFew } from "./use-first-few.js";

/** The elements of a list or a set. */
export function Elements({ member, value, compact }: DisplayProps): ReactNode {
  const { limit, rest } = useFirstFew(Array.isArray(value) ? value.length : 0, compact);
  // An array that is no plain list comes as the database's own text.
  if (!Array.isArray(value)) return asText(value);
  const { toWords = asText } = widgetOf(elementMember(member));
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
      {rest}
    </Stack>
  );
}
