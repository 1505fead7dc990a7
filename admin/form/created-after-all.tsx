import { Alert, Button, Stack } from "@mui/material";
import type { ReactNode } from "react";
import type { ResourceMeta } from "../../engine/model/meta.js";
import type { Member } from "../model/members.js";
import { mayDo, type Row, titleOf } from "../model/row.js";
import { inSentence } from "../model/wording.js";
import { isWritable } from "./drafts.js";
import type { RecordFormState } from "./use-record-form.js";

interface CreatedAfterAllProps {
  readonly resource: ResourceMeta;
  readonly form: RecordFormState;
  readonly record: Row;
  readonly changed: readonly Member[];
}

/** The later typing may correct the record, or be the next one typed over it. Only the user knows. */
export function CreatedAfterAll({ resource, form, record, changed }: CreatedAfterAllProps): ReactNode {
  const mayCorrect = mayDo(resource, "update", record) && changed.every((member) => isWritable(member, record));
  const kind = inSentence(resource.label);
  return (
    <Alert severity="warning">
      Your first attempt was saved: it created {resource.can.read ? `“${titleOf(resource, record)}”` : `the ${kind}`}.
      {changed.length > 0 &&
        ` What you have changed since is not saved: ${changed.map(({ label }) => label).join(", ")}.`}
      <Stack direction="row" sx={{ flexWrap: "wrap", gap: 1, mt: 1 }}>
        {mayCorrect && (
          <Button size="small" variant="contained" onClick={form.correctCreated}>
            Change that {kind}
          </Button>
        )}
        <Button size="small" color="inherit" onClick={form.createAnother}>
          Create another
        </Button>
      </Stack>
    </Alert>
  );
}
