import CloseIcon from "@mui/icons-material/Close";
import { ButtonBase, Stack } from "@mui/material";
import type { MouseEvent, ReactNode } from "react";
import { useValueNames } from "../../widgets/use-value-names.js";
import { wordsFor } from "./comparisons.js";
import type { Condition } from "./conditions.js";

interface TagProps {
  readonly text: string;
  readonly onEdit?: (event: MouseEvent<HTMLElement>) => void;
  readonly onRemove: () => void;
}

// A long condition would push the rows off the screen.
const TWO_LINES = {
  display: "-webkit-box",
  WebkitBoxOrient: "vertical",
  WebkitLineClamp: 2,
  overflow: "hidden",
} as const;

export function Tag({ text, onEdit, onRemove }: TagProps): ReactNode {
  const part = { borderRadius: 1, font: "inherit", textAlign: "left", "&:hover": { bgcolor: "action.selected" } };
  return (
    <Stack direction="row" sx={{ minHeight: 34, borderRadius: 1, bgcolor: "action.selected", typography: "body2" }}>
      <ButtonBase onClick={onEdit} disabled={!onEdit} sx={{ ...part, pl: 1.25, pr: 0.5, overflowWrap: "anywhere" }}>
        <span style={TWO_LINES}>{text}</span>
      </ButtonBase>
      <ButtonBase aria-label={`Remove: ${text}`} onClick={onRemove} sx={{ ...part, px: 0.75 }}>
        <CloseIcon sx={{ fontSize: 16 }} />
      </ButtonBase>
    </Stack>
  );
}

interface ConditionTagProps extends Omit<TagProps, "text"> {
  /** All on one member. */
  readonly conditions: readonly [Condition, ...Condition[]];
}

const valuesOf = ({ operator, operand }: Condition) => (operator === "isNull" ? [] : [operand].flat());

export function ConditionTag({ conditions, ...tag }: ConditionTagProps): ReactNode {
  const [{ member }] = conditions;
  const nameOf = useValueNames(member, conditions.flatMap(valuesOf));
  const words = conditions.map((one) =>
    `${wordsFor(member, one.operator, one.operand)} ${valuesOf(one).map(nameOf).join(", ")}`.trim(),
  );
  return <Tag text={`${member.label} ${words.join(" and ")}`} {...tag} />;
}
