import { Chip, FormControl, FormControlLabel, FormHelperText, Switch } from "@mui/material";
import { type ReactNode, useId } from "react";
import type { Member } from "../model/members.js";
import { ChoiceBox } from "./parts/choice-box.js";
import type { InputProps, Widget } from "./widget.js";

const CHOICES = new Map([
  ["true", "Yes"],
  ["false", "No"],
]);

/** A switch cannot say "no value" or "let the server choose". */
function hasTwoStates({ required, readable, hasDefault, default: declared }: Member): boolean {
  return required && readable && (!hasDefault || declared !== undefined);
}

function BooleanInput(input: InputProps): ReactNode {
  const { member, draft, onChange, error, hint, inputRef } = input;
  const messageId = useId();
  if (!hasTwoStates(member)) return <ChoiceBox input={input} choices={CHOICES} />;
  const message = error ?? hint;
  const native = { ref: inputRef, role: "switch", "aria-describedby": message && messageId };
  return (
    <FormControl error={error !== undefined} sx={{ pt: { sm: 3 } }}>
      <FormControlLabel
        label={member.label}
        control={
          <Switch
            name={member.name}
            checked={draft === "true"}
            onChange={(_, on) => onChange(String(on))}
            slotProps={{ input: native }}
          />
        }
      />
      {message && <FormHelperText id={messageId}>{message}</FormHelperText>}
    </FormControl>
  );
}

export const boolean: Widget = {
  Display: ({ value }) => (
    <Chip label={value ? "Yes" : "No"} sx={{ color: value ? "primary.main" : "text.secondary" }} />
  ),
  Input: BooleanInput,
  fromDraft: (draft) => draft === "true",
  toWords: (value) => (value ? "Yes" : "No"),
  groupable: true,
  initialDraft: (member) => (hasTwoStates(member) ? "false" : ""),
};
