import { Stack } from "@mui/material";
import type { ReactNode } from "react";
import { isRequired } from "../form/drafts.js";
import { widgetOf } from "../widgets/registry.js";
import type { ActionForm } from "./use-action-form.js";

// A switch has room above it, to line up with its neighbour in a form of two columns.
const oneColumn = { "& > .MuiFormControl-root": { pt: 0 } };

export function ActionInputs({ form }: { readonly form: ActionForm }): ReactNode {
  if (form.inputs.length === 0) return null;
  return (
    <Stack spacing={2} inert={form.sending} sx={oneColumn}>
      {form.inputs.map((member) => {
        const { Input } = widgetOf(member);
        const { name, hasDefault } = member;
        const isFilledByServer = hasDefault && member.default === undefined;
        return (
          <Input
            key={name}
            member={member}
            draft={form.drafts[name] ?? ""}
            onChange={(draft) => form.change(name, draft)}
            required={isRequired(member, undefined)}
            error={form.errorOf(name)}
            hint={member.description ?? (isFilledByServer ? "Filled in for you if left empty." : undefined)}
          />
        );
      })}
    </Stack>
  );
}
