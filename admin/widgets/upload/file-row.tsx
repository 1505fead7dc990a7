import DownIcon from "@mui/icons-material/ArrowDownward";
import UpIcon from "@mui/icons-material/ArrowUpward";
import CloseIcon from "@mui/icons-material/Close";
import DragIcon from "@mui/icons-material/DragIndicator";
import { Box, Button, IconButton, LinearProgress, Typography } from "@mui/material";
import type { HTMLAttributes, ReactNode } from "react";
import { progressInWords } from "./drop-area.js";
import { nameOf } from "./file-name.js";
import { FilePreview } from "./file-preview.js";
import { type Entry, isUnsent, SENDING } from "./files-draft.js";
import type { Uploads } from "./use-uploads.js";

const THUMBNAIL = 44;

export const entryName = (entry: Entry): string => (isUnsent(entry) ? entry.name : nameOf(entry) || "No file");

const row = {
  display: "flex",
  alignItems: "center",
  gap: { xs: 0.5, sm: 1 },
  py: 0.75,
  borderBottom: 1,
  borderColor: "divider",
  cursor: "grab",
  // A picture that is dragged by itself would be dropped as a new file.
  "& img": { pointerEvents: "none" },
  "& [aria-disabled=true]": { opacity: 0.3, cursor: "default" },
};

interface FileRowProps {
  readonly uploads: Uploads;
  readonly position: number;
  readonly isPicture: boolean;
  /** The server has named it in refusing the list. */
  readonly isRefused: boolean;
  readonly isDragged: boolean;
  readonly drag: HTMLAttributes<HTMLElement>;
  readonly onMove: (to: number) => void;
  readonly onRemove: () => void;
}

export function FileRow(props: FileRowProps): ReactNode {
  const { uploads, position, isPicture, isRefused, isDragged, drag, onMove, onRemove } = props;
  const entry = uploads.entries[position] ?? null;
  const name = entryName(entry);
  const unsent = isUnsent(entry) ? entry : undefined;
  const file = unsent && uploads.fileOf(unsent);
  const share = unsent && uploads.shares[unsent.key];
  const isSending = unsent !== undefined && SENDING.has(unsent.key);
  const error = unsent && !isSending && (file ? unsent.error : "It was not sent to its end. Choose it again.");

  function mover(to: number, direction: string, icon: ReactNode): ReactNode {
    const isPossible = to >= 0 && to < uploads.entries.length;
    // A button that is disabled would lose the focus.
    return (
      <IconButton
        size="small"
        aria-label={`Move ${name} ${direction}`}
        aria-disabled={!isPossible}
        onClick={() => isPossible && onMove(to)}
      >
        {icon}
      </IconButton>
    );
  }

  return (
    <Box component="li" {...drag} sx={{ ...row, opacity: isDragged ? 0.4 : undefined }}>
      <DragIcon fontSize="small" color="disabled" sx={{ display: { xs: "none", sm: "block" } }} />
      <Box sx={{ flex: "none", width: THUMBNAIL, height: THUMBNAIL, mr: 0.5, display: "grid", placeItems: "center" }}>
        <FilePreview
          isPicture={isPicture}
          address={typeof entry === "string" ? entry : undefined}
          file={file}
          label=""
          height={THUMBNAIL}
        />
      </Box>
      <Box sx={{ flex: 1, minWidth: 0 }}>
        <Typography noWrap title={name} color={isRefused || error ? "error" : undefined}>
          {name}
        </Typography>
        {isSending && file && (
          <>
            <LinearProgress
              variant="determinate"
              value={(share ?? 0) * 100}
              aria-label={`Upload of ${name}`}
              sx={{ my: 0.5 }}
            />
            <Typography variant="body2" color="textSecondary">
              {share === undefined ? "Waiting" : progressInWords(share, file)}
            </Typography>
          </>
        )}
        {error && (
          <Typography variant="body2" color="error" role="alert" sx={{ overflowWrap: "anywhere" }}>
            {error}
          </Typography>
        )}
        {error && file && (
          <Button size="small" variant="text" aria-label={`Send ${name} again`} onClick={() => uploads.retry(unsent)}>
            Send again
          </Button>
        )}
      </Box>
      {mover(position - 1, "up", <UpIcon fontSize="small" />)}
      {mover(position + 1, "down", <DownIcon fontSize="small" />)}
      <IconButton size="small" aria-label={`Remove ${name}`} onClick={onRemove}>
        <CloseIcon fontSize="small" />
      </IconButton>
    </Box>
  );
}
