import { Link, Skeleton } from "@mui/material";
import { parseAddress } from "../../engine/model/fields/file-address.js";
import { asText } from "../model/row.js";
import { onDemand } from "../shell/on-demand.js";
import { nameOf } from "./upload/file-name.js";
import { fromUploadDraft } from "./upload/upload-draft.js";
import { url } from "./url.js";
import type { Widget } from "./widget.js";

export const file: Widget = {
  Display(display) {
    const { value } = display;
    if (!parseAddress(value)) return <url.Display {...display} />;
    return (
      <Link href={asText(value)} target="_blank" rel="noreferrer">
        {nameOf(value)}
      </Link>
    );
  },
  Input: onDemand(
    async () => (await import("./upload/upload-input.js")).UploadInput,
    <Skeleton variant="rounded" height={140} />,
  ),
  fromDraft: fromUploadDraft,
  toWords: nameOf,
  notCopied: true,
  wide: true,
};
