import { Skeleton } from "@mui/material";
import { onDemand } from "../shell/on-demand.js";
import { nameOf } from "./upload/file-name.js";
import { fromFilesDraft, isSending } from "./upload/files-draft.js";
import type { Widget } from "./widget.js";

export const files: Widget = {
  Display: onDemand(async () => (await import("./upload/file-gallery.js")).FileGallery, null),
  Input: onDemand(
    async () => (await import("./upload/files-input.js")).FilesInput,
    <Skeleton variant="rounded" height={140} />,
  ),
  toDraft: (value) => JSON.stringify(value),
  fromDraft: fromFilesDraft,
  initialDraft: ({ required, hasDefault }) => (required && !hasDefault ? "[]" : ""),
  toWords: (value) => [value].flat().map(nameOf).join(", "),
  isPending: isSending,
  notCopied: true,
  wide: true,
};
