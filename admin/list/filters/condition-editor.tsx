import { Button, Checkbox, FormControl, FormControlLabel, FormHelperText, Stack, TextField } from "@mui/material";
import type { ReactNode } from "react";
import type { Member } from "../../model/members.js";
import { widgetOf } from "../../widgets/registry.js";
import { comparedAs, comparisonsFor } from "./comparisons.js";
import type { Condition } from "./conditions.js";
import {
  blankDraft,
  type ConditionDraft,
  operandMember,
  takesChoices,
  useConditionForm,
} from "./use-condition-form.js";

const NATIVE = { select: { native: true } };

interface OperandProps {
  readonly draft: ConditionDraft;
  readonly change: (part: Partial<ConditionDraft>) => void;
}

function Operand({ draft: { member, comparison, text, choices, error }, change }: OperandProps): ReactNode {
  if (comparison.operand !== undefined) return null;
  if (!takesChoices(comparison)) {
    const input = operandMember(member);
    const { Input } = widgetOf(input);
    return (
      <Input member={input} draft={text} onChange={(typed) => change({ text: typed })} required={false} error={error} />
    );
  }
  const values = (member.rules.values ?? []) as readonly string[];
  const toggle = (value: string, on: boolean): void =>
    change({ choices: values.filter((other) => (other === value ? on : choices.includes(other))) });
  return (
    <FormControl component="fieldset" aria-label="Values" error={error !== undefined}>
      {values.map((value) => (
        <FormControlLabel
          key={value}
          label={value}
          control={<Checkbox checked={choices.includes(value)} onChange={(_, on) => toggle(value, on)} />}
        />
      ))}
      {error && <FormHelperText role="alert">{error}</FormHelperText>}
    </FormControl>
  );
}

interface ConditionEditorProps {
  readonly members: readonly Member[];
  /** The member that a new condition starts with. */
  readonly first: Member;
  readonly edited?: Condition;
  readonly onApply: (condition: Condition) => void;
}

export function ConditionEditor({ members, first, edited, onApply }: ConditionEditorProps): ReactNode {
  const { draft, change, finish } = useConditionForm(first, edited);
  const member = members.find(({ name }) => name === draft.member.name) ?? draft.member;
  const comparisons = comparisonsFor(member);
  function compareBy(chosen: string): void {
    const comparison = comparisons.find(({ words }) => words === chosen);
    change({ comparison, member: comparedAs(member, comparison?.operator) });
  }
  return (
    <Stack
      component="form"
      noValidate
      spacing={1.5}
      sx={{ width: 320, maxWidth: "100%", p: 2 }}
      onSubmit={(event) => {
        event.preventDefault();
        void finish().then((condition) => condition && onApply(condition));
      }}
    >
      <TextField
        select
        autoFocus
        label="Field"
        value={draft.member.name}
        onChange={({ target }) => change(blankDraft(members.find(({ name }) => name === target.value) ?? first))}
        slotProps={NATIVE}
      >
        {members.map(({ name, label }) => (
          <option key={name} value={name}>
            {label}
          </option>
        ))}
      </TextField>
      <TextField
        select
        label="Condition"
        value={draft.comparison.words}
        onChange={({ target }) => compareBy(target.value)}
        slotProps={NATIVE}
      >
        {comparisons.map(({ words }) => (
          <option key={words}>{words}</option>
        ))}
      </TextField>
      <Operand key={draft.member.name} draft={draft} change={change} />
      <Button type="submit" variant="contained">
        Apply
      </Button>
    </Stack>
  );
}
