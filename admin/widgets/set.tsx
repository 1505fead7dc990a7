import { Checkbox, FormControlLabel, Stack } from "@mui/material";
import type { ReactNode } from "react";
import { parseIfJson } from "../../engine/model/parse-if-json.js";
import { Elements } from "./parts/elements.js";
import { InputGroup } from "./parts/input-group.js";
import type { InputProps, Widget } from "./widget.js";

/** The draft is the list in JSON. A link gives the choices with commas. */
function chosenIn(draft: string): string[] {
  const list = parseIfJson(draft);
  return Array.isArray(list) ? list.map(String) : draft.split(",").filter(Boolean);
}

function SetInput(input: InputProps): ReactNode {
  const { member, draft, onChange, inputRef, row } = input;
  const chosen = chosenIn(draft);
  // An old row may hold a choice that is no longer declared.
  const choices = [...new Set([...(member.rules.values as readonly string[]), ...chosen])];
  function toggle(choice: string, on: boolean): void {
    const next = choices.filter((one) => (one === choice ? on : chosen.includes(one)));
    onChange(next.length === 0 && row?.[member.name] === null ? "" : JSON.stringify(next));
  }
  return (
    <InputGroup input={{ ...input, required: false }}>
      <Stack direction="row" sx={{ flexWrap: "wrap" }}>
        {choices.map((choice, position) => (
          <FormControlLabel
            key={choice}
            label={choice}
            control={
              <Checkbox
                checked={chosen.includes(choice)}
                onChange={(_, on) => toggle(choice, on)}
                slotProps={{ input: { ref: position === 0 ? inputRef : undefined } }}
              />
            }
          />
        ))}
      </Stack>
    </InputGroup>
  );
}

export const set: Widget = {
  Display: Elements,
  Input: SetInput,
  fromDraft: chosenIn,
  initialDraft: ({ required, hasDefault }) => (required && !hasDefault ? "[]" : ""),
  tall: true,
};
