import { Alert, Button, LinearProgress, Stack, Typography } from "@mui/material";
import type { ReactNode } from "react";
import { groupDigits } from "../model/wording.js";
import { counted } from "./import-wording.js";
import type { Progress } from "./transfer.js";
import type { Commit } from "./use-commit.js";

const action = { size: "small", color: "inherit", sx: { whiteSpace: "nowrap" } } as const;

interface WorkingProps extends Progress {
  readonly verb: string;
  readonly onStop?: () => void;
}

export function Working({ verb, done, total, onStop }: WorkingProps): ReactNode {
  const share = done && total ? (100 * done) / total : undefined;
  return (
    <Stack direction="row" spacing={2} sx={{ minHeight: 48, alignItems: "center" }}>
      <Stack role="status" spacing={1} sx={{ flex: 1 }}>
        <Typography variant="body2">
          {done && total ? `${verb}: ${groupDigits(String(done))} of ${counted(total, "row")}` : `${verb}…`}
        </Typography>
        <LinearProgress
          aria-label={verb}
          variant={share === undefined ? "indeterminate" : "determinate"}
          value={share}
        />
      </Stack>
      {onStop && (
        <Button {...action} onClick={onStop}>
          Stop waiting
        </Button>
      )}
    </Stack>
  );
}

/** How the import stands, and what became of earlier ones. */
export function CommitNotices({ commit }: { readonly commit: Commit }): ReactNode {
  const { activity, progress, inDoubt, reports } = commit;
  if (activity === "importing") return <Working verb="Importing" {...progress} onStop={commit.stopWaiting} />;
  if (activity === "asking") return <Working verb="Asking the server what was imported" />;
  const findOut = (
    <Button {...action} onClick={commit.findOut}>
      Find out
    </Button>
  );
  return (
    <>
      {inDoubt.map(({ key, fileName }) => (
        <Alert key={key} severity="warning" action={findOut}>
          “{fileName}” may have been imported: the server has not said. Nothing more is imported until it has.
        </Alert>
      ))}
      {reports.map(({ severity, text }, position) => (
        <Alert key={position} severity={severity}>
          {text}
        </Alert>
      ))}
    </>
  );
}
