import { type ReactNode, useState } from "react";
import type { InputProps } from "../widget.js";
import { draftFromTyped, typedFromDraft } from "./number-drafts.js";
import { TextBox } from "./text-box.js";

/** A text input, since a number input rounds long values, and reports a typo as nothing at all. */
export function NumberBox(input: InputProps): ReactNode {
  const { member, draft, onChange } = input;
  const [typed, setTyped] = useState<string>();
  // A phone's number pad has no minus sign.
  const inputMode = Number(member.rules.min) >= 0 ? "decimal" : "text";
  return (
    <TextBox
      input={input}
      value={typed !== undefined && draftFromTyped(typed, member) === draft ? typed : typedFromDraft(draft, member)}
      onChange={({ target }) => {
        setTyped(target.value);
        onChange(draftFromTyped(target.value, member));
      }}
      // From here on it shows how the typing was read.
      onBlur={() => setTyped(undefined)}
      slotProps={{ htmlInput: { inputMode } }}
    />
  );
}
