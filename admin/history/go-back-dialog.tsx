import {
  Alert,
  Button,
  Dialog,
  DialogActions,
  DialogContent,
  DialogContentText,
  DialogTitle,
  Stack,
} from "@mui/material";
import type { ReactNode } from "react";
import { isArchived } from "../archive/archived.js";
import { inSentence, timeAndDate } from "../model/wording.js";
import { ResendNotice } from "../shell/resend-notice.js";
import { widgetOf } from "../widgets/registry.js";
import { type GoBackOptions, useGoBack } from "./use-go-back.js";
import { nameOf } from "./use-log.js";

const REVERT_WITHOUT =
  "You can go on without what is gone or archived. A field that pointed to it stays as it is now, and a list leaves it out.";
const RESTORE_WITHOUT = "You can restore the record alone. What went with it then stays deleted or cleared.";

export function GoBackDialog(options: GoBackOptions): ReactNode {
  const { entry, row, before, kept = [], onClose } = options;
  const { asked, drafts, setDrafts, failure, busy, writer, canGoWithout, goesWithout, run } = useGoBack(options);
  const without = canGoWithout || goesWithout;
  const [plain, partial] = row ? ["Revert", "Revert without it"] : ["Restore", "Restore it alone"];
  return (
    <Dialog open fullWidth maxWidth="xs" onClose={busy ? undefined : onClose}>
      <DialogTitle>
        {row ? `Revert to ${before ? "before this change" : "this version"}?` : `Restore “${nameOf(entry)}”?`}
      </DialogTitle>
      <DialogContent>
        <Stack spacing={2}>
          <DialogContentText>
            {row
              ? `The record gets the values that it had ${before ? "before the change of" : "on"} ${timeAndDate(entry.at)}. The later changes stay in its history.`
              : "The record comes back under its id, as it last was. So does what its delete took along, where that is still possible."}
            {isArchived(row) && " It stays archived."}
            {kept.length > 0 && ` What you cannot edit stays as it is now: ${kept.map(inSentence).join(", ")}.`}
          </DialogContentText>
          {asked.map((member) => {
            const { Input } = widgetOf(member);
            const { name, required } = member;
            return (
              <Input
                key={name}
                member={member}
                draft={drafts[name] ?? ""}
                onChange={(draft) => setDrafts({ ...drafts, [name]: draft })}
                required={required}
                error={failure?.byInput[name]}
              />
            );
          })}
          {failure?.messages.map((message) => (
            <Alert key={message} severity="error">
              {message}
            </Alert>
          ))}
          {without && <DialogContentText>{row ? REVERT_WITHOUT : RESTORE_WITHOUT}</DialogContentText>}
          <ResendNotice writer={writer} />
        </Stack>
      </DialogContent>
      <DialogActions>
        <Button color="inherit" onClick={writer.cancel} autoFocus>
          Cancel
        </Button>
        <Button variant="contained" loading={busy} onClick={() => void run(without)}>
          {without ? partial : plain}
        </Button>
      </DialogActions>
    </Dialog>
  );
}
