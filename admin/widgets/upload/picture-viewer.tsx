import PreviousIcon from "@mui/icons-material/ChevronLeft";
import NextIcon from "@mui/icons-material/ChevronRight";
import CloseIcon from "@mui/icons-material/Close";
import { Box, Dialog, IconButton, Link, Stack, Typography } from "@mui/material";
import type { KeyboardEvent, ReactNode } from "react";
import { safeAddress } from "../parts/safe-address.js";
import { nameOf } from "./file-name.js";
import { FilePreview } from "./file-preview.js";

const STEPS: Readonly<Record<string, number>> = { ArrowLeft: -1, ArrowRight: 1 };
const stage = {
  height: "min(70vh, 100vw)",
  p: 1,
  display: "flex",
  alignItems: "center",
  justifyContent: "center",
  "&& img": { height: "auto", maxHeight: "100%", maxWidth: "100%" },
};

interface PictureViewerProps {
  readonly label: string;
  readonly addresses: readonly string[];
  readonly position: number;
  /** Undefined closes it. */
  readonly onChange: (position: number | undefined) => void;
}

export function PictureViewer({ label, addresses, position, onChange }: PictureViewerProps): ReactNode {
  const { length } = addresses;
  // The list may have grown shorter meanwhile.
  const at = position % length;
  const address = addresses[at];
  if (address === undefined) return null;
  const step = (by: number): void => onChange((at + by + length) % length);
  function onKeyDown(event: KeyboardEvent): void {
    // The page behind has keys of its own.
    event.stopPropagation();
    const by = STEPS[event.key];
    if (by) step(by);
  }
  return (
    <Dialog
      open
      fullWidth
      maxWidth="lg"
      onClose={() => onChange(undefined)}
      onKeyDown={onKeyDown}
      slotProps={{ paper: { "aria-label": label, "aria-labelledby": undefined } }}
    >
      <Stack
        direction="row"
        sx={{ alignItems: "center", gap: 0.5, p: 1, pl: 2, borderBottom: 1, borderColor: "divider" }}
      >
        <Link noWrap href={safeAddress(address)} target="_blank" rel="noreferrer" sx={{ mr: "auto" }}>
          {nameOf(address)}
        </Link>
        <IconButton aria-label="Previous picture" disabled={length === 1} onClick={() => step(-1)}>
          <PreviousIcon />
        </IconButton>
        <Typography role="status" color="textSecondary" sx={{ flex: "none" }}>
          {at + 1} of {length}
        </Typography>
        <IconButton aria-label="Next picture" disabled={length === 1} onClick={() => step(1)}>
          <NextIcon />
        </IconButton>
        <IconButton aria-label="Close" onClick={() => onChange(undefined)}>
          <CloseIcon />
        </IconButton>
      </Stack>
      <Box sx={stage}>
        <FilePreview isPicture address={address} label={nameOf(address)} height={600} />
      </Box>
    </Dialog>
  );
}
