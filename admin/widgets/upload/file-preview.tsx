import FileIcon from "@mui/icons-material/InsertDriveFileOutlined";
import type { ReactNode } from "react";
import { Picture } from "../parts/picture.js";
import { ChosenPicture } from "./chosen-picture.js";

/** The files that this page has sent, by their addresses. The server shows an upload only once a record has it. */
export const CHOSEN = new Map<string, { readonly key: string; readonly file: File }>();

interface FilePreviewProps {
  readonly isPicture: boolean;
  readonly address?: string;
  /** One that has no address yet. */
  readonly file?: File;
  readonly label: string;
  readonly height: number;
}

export function FilePreview({ isPicture, address = "", file, label, height }: FilePreviewProps): ReactNode {
  const chosen = file ?? CHOSEN.get(address)?.file;
  const stored = address === "" ? undefined : <Picture address={address} label={label} height={height} />;
  if (isPicture && chosen)
    return <ChosenPicture file={chosen} label={label} height={height} otherwise={file ? undefined : stored} />;
  if (isPicture && stored) return stored;
  return <FileIcon color="action" fontSize={height > 48 ? "large" : "medium"} />;
}
