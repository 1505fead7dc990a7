import {
  Alert,
  AlertTitle,
  Button,
  Checkbox,
  Dialog,
  DialogActions,
  DialogContent,
  DialogContentText,
  DialogTitle,
  FormControlLabel,
  FormGroup,
  Stack,
} from "@mui/material";
import { type ReactNode, useEffect, useRef } from "react";
import type { ResourceMeta } from "../../engine/model/meta.js";
import { nameRows } from "../delete/use-delete-rows.js";
import type { Member } from "../model/members.js";
import type { Row } from "../model/row.js";
import { countOf, inSentence } from "../model/wording.js";
import { startOf } from "../rows/row-edits.js";
import { ResendNotice } from "../shell/resend-notice.js";
import { widgetOf } from "../widgets/registry.js";
import { bulkMembersOf, mayClear, useBulkEdit } from "./use-bulk-edit.js";

interface BulkEditDialogProps {
  readonly resource: ResourceMeta;
  readonly rows: readonly Row[];
  readonly onClose: () => void;
}

export function BulkEditDialog({ resource, rows: ticked, onClose }: BulkEditDialogProps): ReactNode {
  const edit = useBulkEdit(resource, ticked, onClose);
  const { rows, drafts, setDrafts, cleared, setCleared, errors, messages, saving, writer, save, cancel } = edit;
  const members = bulkMembersOf(resource);
  const chosen = members.filter(({ name }) => name in drafts);

  const form = useRef<HTMLFormElement>(null);
  // The inputs lose the focus while they are checked and sent.
  useEffect(() => {
    if (!saving) form.current?.querySelector<HTMLElement>("[aria-invalid=true]")?.focus();
  }, [saving]);

  function clear({ name }: Member, on: boolean): void {
    setCleared(on ? [...cleared, name] : cleared.filter((other) => other !== name));
  }

  function choose(member: Member, on: boolean): void {
    clear(member, false);
    const { [member.name]: _, ...others } = drafts;
    setDrafts(on ? { ...others, [member.name]: startOf(member, undefined) } : others);
  }

  function inputFor(member: Member): ReactNode {
    const { Input } = widgetOf(member);
    const { name, label, required } = member;
    const isCleared = cleared.includes(name);
    return (
      <Stack key={name}>
        {!isCleared && (
          <Input
            member={member}
            draft={drafts[name] ?? ""}
            onChange={(draft) => setDrafts({ ...drafts, [name]: draft })}
            required={required}
            error={errors[name]}
          />
        )}
        {mayClear(member) && (
          <FormControlLabel
            label={`Clear ${inSentence(label)} in ${countOf(resource, rows.length)}`}
            control={<Checkbox checked={isCleared} onChange={(_, on) => clear(member, on)} />}
          />
        )}
      </Stack>
    );
  }

  return (
    <Dialog open fullWidth maxWidth="xs" onClose={saving ? undefined : cancel}>
      <DialogTitle>Edit {nameRows(resource, rows.length > 0 ? rows : ticked)}</DialogTitle>
      <DialogContent>
        <Stack
          id="bulk-edit"
          component="form"
          ref={form}
          noValidate
          spacing={2}
          onSubmit={(event) => {
            event.preventDefault();
            void save();
          }}
        >
          <DialogContentText>Choose the fields to change. The others stay as they are.</DialogContentText>
          <Stack spacing={2} inert={saving}>
            <FormGroup row>
              {members.map((member) => (
                <FormControlLabel
                  key={member.name}
                  label={member.label}
                  control={<Checkbox checked={member.name in drafts} onChange={(_, on) => choose(member, on)} />}
                />
              ))}
            </FormGroup>
            {chosen.map(inputFor)}
          </Stack>
          <ResendNotice writer={writer} />
          {messages.length > 0 && (
            <Alert severity="error">
              {!edit.isUnreachable && <AlertTitle>Not saved</AlertTitle>}
              {messages.map((message, position) => (
                <div key={position}>{message}</div>
              ))}
            </Alert>
          )}
        </Stack>
      </DialogContent>
      <DialogActions>
        <Button color="inherit" onClick={cancel}>
          Cancel
        </Button>
        <Button
          type="submit"
          form="bulk-edit"
          variant="contained"
          disabled={chosen.length === 0 || rows.length === 0}
          loading={saving}
        >
          Change {countOf(resource, rows.length)}
        </Button>
      </DialogActions>
    </Dialog>
  );
}
