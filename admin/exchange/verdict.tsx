import { Alert, Box, Button } from "@mui/material";
import type { ReactNode } from "react";
import type { Preview } from "../../engine/exchange/import/preview-shape.js";
import type { ResourceMeta } from "../../engine/model/meta.js";
import { counted, describeCounts, inPanelWords } from "./import-wording.js";
import type { Import } from "./use-import.js";

/** What the file holds and the import passes over. */
export function Omissions({ preview: { skipped, warnings, headerLine } }: { readonly preview: Preview }): ReactNode {
  const isData = skipped.some(({ looksLikeData }) => looksLikeData);
  return (
    <>
      {skipped.length > 0 && (
        <Alert severity={isData ? "warning" : "info"}>
          The header is read from line {headerLine}, and what is above it is not imported.
          {isData && " Some of that looks like data. If the header is elsewhere, choose its line."}
          <Box tabIndex={0} sx={{ maxHeight: 120, overflowY: "auto", overflowWrap: "anywhere" }}>
            {skipped.map(({ line, text }) => (
              <div key={line}>{`Line ${line}${text === undefined ? "" : `: ${text}`}`}</div>
            ))}
          </Box>
        </Alert>
      )}
      {warnings.length > 0 && (
        <Alert severity="warning">
          <Box tabIndex={0} sx={{ maxHeight: 120, overflowY: "auto", overflowWrap: "anywhere" }}>
            {warnings.map(({ line, message }) => (
              <div key={`${line}${message}`}>{`${line ? `Line ${line}: ` : ""}${inPanelWords(message)}`}</div>
            ))}
          </Box>
        </Alert>
      )}
    </>
  );
}

interface VerdictProps {
  readonly resource: ResourceMeta;
  readonly state: Import;
  /** The file may be imported already, so it must not be called ready. */
  readonly mayRepeat: boolean;
}

/** The outcome of the last check. */
export function Verdict({ resource, state, mayRepeat }: VerdictProps): ReactNode {
  const { preview, error } = state;
  if (error) {
    const again = (
      <Button size="small" color="inherit" onClick={state.checkAgain} sx={{ whiteSpace: "nowrap" }}>
        Try again
      </Button>
    );
    return (
      <Alert severity="error" action={again}>
        The file could not be checked. {inPanelWords(error.message)}
        {preview && " Your choices are kept, and the table is from the check before."}
      </Alert>
    );
  }
  if (!preview) return null;
  const { counts, problems, rows, columns } = preview;
  if (counts) {
    if (mayRepeat) return null;
    const work = describeCounts(resource, counts, ["create", "update"]);
    return (
      <Alert severity={work ? "success" : "info"}>{work ? `Ready to ${work}.` : "There are no rows to import."}</Alert>
    );
  }
  const unplaced = problems.filter(
    ({ line, column }) => !rows.some((row) => row.line === line) && !columns.some(({ header }) => header === column),
  );
  return (
    <Alert severity="error">
      {preview.mayHaveMore ? "At least " : ""}
      {counted(problems.length, "problem")} to correct, here or in the file, before it can be imported.
      {unplaced.map(({ column, message }) => (
        <div key={`${column}${message}`}>{`${column ? `${column}: ` : ""}${inPanelWords(message)}`}</div>
      ))}
    </Alert>
  );
}
