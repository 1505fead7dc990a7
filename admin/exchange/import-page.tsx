import { Box, Button, Paper, Stack, Typography } from "@mui/material";
import { type ReactNode, useEffect, useState } from "react";
import type { ResourceMeta } from "../../engine/model/meta.js";
import { LeaveWarning } from "../form/leave-warning.js";
import { inSentence } from "../model/wording.js";
import { useSession } from "../session/session.js";
import { ConfirmDialog } from "../shell/confirm-dialog.js";
import { Page } from "../shell/page.js";
import { type Choices, NO_CHOICES } from "./choices.js";
import { CommitNotices, Working } from "./commit-notices.js";
import { DropZone } from "./drop-zone.js";
import { ImportOptions } from "./import-options.js";
import { counted } from "./import-wording.js";
import { LinkPickers } from "./link-pickers.js";
import { PreviewTable } from "./preview-table.js";
import type { Query } from "./transfer.js";
import { type Commit, useCommit } from "./use-commit.js";
import { useImport } from "./use-import.js";
import { Omissions, Verdict } from "./verdict.js";

interface Work {
  readonly file: File;
  readonly choices: Choices;
}

/** An import goes on when the user leaves its page. If it then fails, they come back to its file and choices. */
const leftRunning = new Map<string, Work>();

interface ChosenFileProps extends Work {
  readonly resource: ResourceMeta;
  readonly commit: Commit;
  readonly onChange: (changed: (now: Choices) => Partial<Choices>) => void;
  /** Resolves to whether the server refused the file. */
  readonly onImport: (query: Query) => Promise<boolean>;
  readonly onDiscard: () => void;
}

function ChosenFile({ commit, onImport, onDiscard, ...input }: ChosenFileProps): ReactNode {
  const { resource, file } = input;
  const state = useImport({ ...input, isLocked: commit.activity !== undefined });
  const { preview, isChecking, isLocked, error } = state;
  const leftOut = preview?.rows.filter(({ isLeftOut }) => isLeftOut).length ?? 0;
  const rows = preview?.counts && !error ? preview.counts.created + preview.counts.updated : 0;
  const start = async (): Promise<void> => {
    // The records may have changed since the check, and a new one shows where.
    if (await onImport(state.query)) state.checkAgain();
  };
  return (
    <Paper variant="outlined" sx={{ overflow: "hidden" }}>
      <Stack spacing={2} sx={{ p: 2 }}>
        <Stack direction="row" sx={{ alignItems: "center", flexWrap: "wrap", gap: 1 }}>
          <Box sx={{ mr: "auto", overflowWrap: "anywhere" }}>
            <Typography variant="h2">{file.name}</Typography>
            <Typography variant="body2" color="textSecondary" sx={{ minHeight: 20 }}>
              {preview && counted(preview.total, "row")}
              {preview?.sheet !== undefined && ` on the sheet “${preview.sheet}”`}
              {leftOut > 0 && `, and ${leftOut} left out`}
              {preview &&
                preview.rows.length - leftOut < preview.total &&
                "; the first are shown, and any with a problem"}
            </Typography>
          </Box>
          <Button color="inherit" disabled={isLocked} onClick={onDiscard}>
            Choose another file
          </Button>
          <Button variant="contained" disabled={isLocked || isChecking || rows === 0} onClick={() => void start()}>
            Import{rows > 0 && ` ${counted(rows, "row")}${commit.mayRepeat ? " anyway" : ""}`}
          </Button>
        </Stack>
        <ImportOptions state={state} isText={!/\.xlsx$/i.test(file.name)} />
        <CommitNotices commit={commit} />
        {!isLocked &&
          (isChecking ? (
            <Working verb="Checking" {...state.progress} />
          ) : (
            <Verdict resource={resource} state={state} mayRepeat={commit.mayRepeat || commit.inDoubt.length > 0} />
          ))}
        {preview && <Omissions preview={preview} />}
        {preview && <LinkPickers state={state} preview={preview} />}
      </Stack>
      {preview && <PreviewTable state={state} preview={preview} />}
    </Paper>
  );
}

export function ImportPage({ resource }: { readonly resource: ResourceMeta }): ReactNode {
  const scope = `${useSession().user.id}/${resource.path}`;
  const commit = useCommit(resource);
  const [work, setWork] = useState(leftRunning.get(scope));
  const [isAsking, setAsking] = useState(false);
  useEffect(() => void leftRunning.delete(scope), [scope]);
  const hasChoices = work !== undefined && work.choices !== NO_CHOICES;

  const discard = (): void => {
    setAsking(false);
    setWork(undefined);
    commit.clear();
  };
  const start = async (started: Work, query: Query): Promise<boolean> => {
    const ending = await commit.start(started.file, query);
    if (ending === "leftBehind") leftRunning.set(scope, started);
    return ending === "refused";
  };
  return (
    <Page title={`Import ${inSentence(resource.pluralLabel)}`} within={resource}>
      {work ? (
        <ChosenFile
          {...work}
          resource={resource}
          commit={commit}
          onChange={(changed) => {
            commit.clear();
            setWork((now) => now && { ...now, choices: { ...now.choices, ...changed(now.choices) } });
          }}
          onImport={(query) => start(work, query)}
          onDiscard={hasChoices ? () => setAsking(true) : discard}
        />
      ) : (
        <Stack spacing={2}>
          <CommitNotices commit={commit} />
          <DropZone onFile={(file) => setWork({ file, choices: NO_CHOICES })} />
        </Stack>
      )}
      <LeaveWarning dirty={hasChoices && commit.activity === undefined} onDiscard={discard} />
      {isAsking && (
        <ConfirmDialog
          title="Choose another file?"
          detail="The fields, options and corrections that you chose for this one will be lost."
          cancelLabel="Keep this file"
          confirmLabel="Discard them"
          onCancel={() => setAsking(false)}
          onConfirm={discard}
        />
      )}
    </Page>
  );
}
