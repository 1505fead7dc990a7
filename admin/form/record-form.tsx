import { Alert, Box, Button, Paper, Stack, Typography } from "@mui/material";
import { type MouseEvent, type ReactNode, useEffect, useRef } from "react";
import { Link } from "react-router-dom";
import type { ResourceMeta } from "../../engine/model/meta.js";
import { RequestError } from "../api/request.js";
import { isIdleMark } from "../archive/archived.js";
import { shortcutLabel, useShortcut } from "../hooks/use-shortcut.js";
import { ChangedNotice } from "../live/changed-notice.js";
import type { Member } from "../model/members.js";
import type { Row } from "../model/row.js";
import { ResendNotice } from "../shell/resend-notice.js";
import { MemberValue } from "../widgets/member-value.js";
import { widgetOf } from "../widgets/registry.js";
import type { InputProps } from "../widgets/widget.js";
import { ConflictDialog } from "./conflict-dialog.js";
import { CreatedAfterAll } from "./created-after-all.js";
import { isRequired, isWritable } from "./drafts.js";
import { EarlierEdits } from "./earlier-edits.js";
import { LeaveWarning } from "./leave-warning.js";
import { revealError } from "./reveal-error.js";
import { useFreshTotals } from "./use-fresh-totals.js";
import { type RecordFormOptions, useRecordForm } from "./use-record-form.js";

interface RecordFormProps extends RecordFormOptions {
  readonly submitLabel: string;
  readonly cancelTo: string;
  readonly resource: ResourceMeta;
}

const grid = {
  display: "grid",
  gridTemplateColumns: { xs: "minmax(0, 1fr)", sm: "repeat(2, minmax(0, 1fr))" },
  gap: 2.5,
  p: { xs: 2, sm: 3 },
};

// Stays in view on a long form.
const footer = {
  position: "sticky",
  bottom: 0,
  zIndex: 2,
  px: { xs: 2, sm: 3 },
  py: 1.5,
  borderTop: 1,
  borderColor: "divider",
  borderRadius: "0 0 10px 10px",
  bgcolor: "background.paper",
};

function ReadOnly({ member, row }: { readonly member: Member; readonly row: Row }): ReactNode {
  return (
    <Box sx={{ overflowWrap: "anywhere" }}>
      <Typography color="textSecondary" sx={{ fontSize: "0.8125rem", fontWeight: 600 }}>
        {member.label}
      </Typography>
      <Typography component="div" sx={{ pt: { xs: 0.5, sm: 1.5 } }}>
        <MemberValue member={member} row={row} />
      </Typography>
    </Box>
  );
}

export function RecordForm({ submitLabel, cancelTo, resource, ...options }: RecordFormProps): ReactNode {
  const { members, row, reload } = options;
  const form = useRecordForm(options);
  const shownRow = useFreshTotals(resource, row);
  const { phase, drafts, change, writer, created } = form;
  const failure = phase.kind === "editing" ? phase.failure : undefined;
  const saving = phase.kind === "saving";
  // Rows that may be stored already cannot be told from new ones.
  const hasSentRows = saving || phase.kind === "inDoubt" || created !== undefined;
  const element = useRef<HTMLFormElement>(null);
  const inputs = useRef(new Map<string, HTMLInputElement | null>());

  // An open dialog hides the form, and its question comes first.
  useShortcut("s", () => element.current?.closest("[aria-hidden=true]") ?? form.submit(true));
  useEffect(() => {
    const first = members.find(({ name }) => (failure ? name in failure.byInput : inputs.current.has(name)));
    // A new record starts at its first input, and a failed save at its first mistake.
    const input = first && inputs.current.get(first.name);
    if (failure) revealError(input);
    else if (!row && phase.kind === "editing") input?.focus();
  }, [failure]);

  function cancel({ ctrlKey, metaKey, shiftKey, altKey }: MouseEvent): void {
    // The browser then opens the link elsewhere, and the form stays.
    if (ctrlKey || metaKey || shiftKey || altKey) return;
    // With unsaved typing the user is asked first, and may stay too.
    if (form.dirty) writer.stop();
    else writer.abandon();
  }

  function failedSaveOf(name: string): InputProps["refusal"] {
    if (!failure || !(name in failure.byInput) || failure.drafts[name] !== drafts[name]) return undefined;
    return { errors: failure.cause instanceof RequestError ? failure.cause.errors : {}, cause: failure.cause };
  }

  function inputFor(member: Member): ReactNode {
    const { Input } = widgetOf(member);
    const { name } = member;
    const filledByServer = !row && member.hasDefault && member.default === undefined;
    return (
      <Input
        member={member}
        row={row}
        draft={drafts[name] ?? ""}
        onChange={(draft) => change(name, draft)}
        required={isRequired(member, row)}
        error={form.errorOf(name)}
        refusal={failedSaveOf(name)}
        hint={member.description ?? (filledByServer ? "Filled in for you if left empty." : undefined)}
        inputRef={(element) => void inputs.current.set(name, element)}
      />
    );
  }

  const shown = members.filter(
    (member) =>
      isWritable(member, row) || (row && member.readable && member.name !== "id" && !isIdleMark(resource, member, row)),
  );
  return (
    <>
      <Paper
        component="form"
        ref={element}
        variant="outlined"
        noValidate
        onSubmit={(event) => {
          event.preventDefault();
          form.submit(false);
        }}
      >
        {form.earlier && (
          <EarlierEdits earlier={form.earlier} onRestore={form.restoreEarlier} onDiscard={form.dropEarlier} />
        )}
        {/* Typing during a save would be lost where the page moves on. */}
        <Box sx={grid} inert={saving && !(phase.stay && row)}>
          {shown.map((member) => (
            <Box
              key={member.name}
              inert={hasSentRows && member.children !== undefined}
              sx={{ gridColumn: widgetOf(member).wide ? "1 / -1" : undefined, "&[inert]": { opacity: 0.6 } }}
            >
              {shownRow && !isWritable(member, row) ? <ReadOnly member={member} row={shownRow} /> : inputFor(member)}
            </Box>
          ))}
        </Box>
        <Stack spacing={1.5} sx={footer}>
          {row && reload && (
            <ChangedNotice
              path={resource.path}
              row={row}
              reload={reload}
              saving={writer.pending.length > 0 || saving}
            />
          )}
          <ResendNotice writer={writer} />
          {form.savesNext && (
            <Alert severity="info">
              {form.pending.length > 0
                ? "The form saves once the files have arrived."
                : "The form waits for that before it saves again."}
            </Alert>
          )}
          {created && phase.kind === "editing" && <CreatedAfterAll resource={resource} form={form} {...created} />}
          {members.some(({ name, children }) => children && failedSaveOf(name)) && failure?.messages.length === 0 && (
            <Alert severity="error">Nothing is saved yet. Mend the marked rows.</Alert>
          )}
          {failure?.messages.map((message) => (
            <Alert key={message} severity="error">
              {message}
            </Alert>
          ))}
          <Stack direction="row" sx={{ alignItems: "center", gap: 1 }}>
            <Button type="submit" variant="contained" loading={saving} disabled={created !== undefined}>
              {submitLabel}
            </Button>
            <Button component={Link} to={cancelTo} color="inherit" onClick={cancel}>
              Cancel
            </Button>
            <Typography variant="body2" color="textSecondary" sx={{ ml: "auto" }}>
              {form.dirty && "Unsaved changes"}
              <Box component="span" sx={{ display: { xs: "none", sm: "inline" } }}>
                {form.dirty && ` · ${shortcutLabel("s")} saves`}
              </Box>
            </Typography>
          </Stack>
        </Stack>
      </Paper>
      <LeaveWarning dirty={form.dirty} onDiscard={form.forget} />
      {phase.kind === "conflict" && row && (
        <ConflictDialog form={form} members={members} before={phase.before} now={row} />
      )}
    </>
  );
}
