import CloseIcon from "@mui/icons-material/Close";
import { Box, Button, IconButton, Stack } from "@mui/material";
import { type ReactNode, useRef, useState } from "react";
import { stringifyExactly } from "../../../engine/model/exact-json.js";
import { asText } from "../../model/row.js";
import { widgetOf } from "../widget-of.js";
import type { InputProps } from "../widget.js";
import { elementMember } from "./element-member.js";
import { moreInWords, SHOWN_AT_A_TIME } from "./use-first-few.js";
import { InputGroup } from "./input-group.js";
import { type ElementDraft, readListDraft } from "./list-drafts.js";
import { TextBox } from "./text-box.js";

const grid = { display: "grid", gridTemplateColumns: "repeat(auto-fill, minmax(min(100%, 260px), 1fr))", gap: 1.5 };
// The group has a label, and each element's own is for screen readers.
const element = {
  flex: 1,
  minWidth: 0,
  display: "grid",
  "& .MuiInputLabel-root": { position: "absolute", opacity: 0, pointerEvents: "none" },
};

export function ListInput(input: InputProps): ReactNode {
  const { member, draft, required, onChange, inputRef } = input;
  const [limit, setLimit] = useState(SHOWN_AT_A_TIME);
  const isAdding = useRef(false);
  const read = readListDraft(draft);
  if (typeof read === "string") {
    const hint = "This array is no plain list, so it cannot be changed here.";
    return <TextBox input={{ ...input, draft: read, hint }} disabled />;
  }
  const drafts = read;
  const one = elementMember(member);
  const { Input, toDraft = asText, initialDraft, wide } = widgetOf(one);
  const textOf = (each: ElementDraft): string =>
    typeof each === "string" ? each : each.value === null ? "" : toDraft(each.value);
  const change = (next: readonly ElementDraft[]): void => onChange(stringifyExactly(next));
  function add(): void {
    isAdding.current = true;
    setLimit(Math.max(limit, drafts.length + 1));
    change([...drafts, initialDraft?.(one) ?? ""]);
  }
  function focusIfAdded(box: HTMLInputElement | null): void {
    if (!box || !isAdding.current) return;
    isAdding.current = false;
    box.focus();
  }
  return (
    <InputGroup input={{ ...input, required: false }}>
      {drafts.length > 0 && (
        <Box sx={wide ? { ...grid, gridTemplateColumns: "minmax(0, 1fr)" } : grid}>
          {drafts.slice(0, limit).map((each, position) => {
            const label = `${member.label} ${position + 1}`;
            return (
              <Stack key={position} direction="row" sx={{ alignItems: "flex-start", gap: 0.5 }}>
                <Box sx={element}>
                  <Input
                    member={{ ...one, name: `${member.name}.${position}`, label }}
                    draft={textOf(each)}
                    onChange={(typed) => change(drafts.with(position, typed))}
                    required={false}
                    inputRef={position === drafts.length - 1 ? focusIfAdded : undefined}
                  />
                </Box>
                <IconButton aria-label={`Remove ${label}`} onClick={() => change(drafts.toSpliced(position, 1))}>
                  <CloseIcon fontSize="small" />
                </IconButton>
              </Stack>
            );
          })}
        </Box>
      )}
      <Stack direction="row" sx={{ gap: 1 }}>
        {drafts.length > limit && (
          <Button size="small" color="inherit" onClick={() => setLimit(limit + SHOWN_AT_A_TIME)}>
            {moreInWords(drafts.length - limit)}
          </Button>
        )}
        <Button
          size="small"
          color="inherit"
          ref={inputRef as never}
          aria-label={`Add to ${member.label}`}
          onClick={add}
        >
          Add
        </Button>
        {draft !== "" && !required && (
          <Button size="small" color="inherit" aria-label={`Clear ${member.label}`} onClick={() => onChange("")}>
            Clear
          </Button>
        )}
      </Stack>
    </InputGroup>
  );
}
