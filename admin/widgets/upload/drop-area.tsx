import { Box } from "@mui/material";
import type { ReactNode } from "react";
import type { DropzoneState } from "react-dropzone";
import type { UploadRules } from "../../../engine/model/field-type.js";
import { extensionsOf, listKinds } from "../../../engine/model/fields/file-kinds.js";
import { formatBytes } from "../../../engine/model/fields/file.js";
import { groupDigits } from "../../model/wording.js";

export const rulesInWords = ({ kinds, maxBytes }: UploadRules): string =>
  `${kinds ? listKinds(kinds).text : "Any kind"}, up to ${formatBytes(maxBytes, groupDigits).text}`;

export const progressInWords = (share: number, { size }: File): string =>
  `${Math.floor(share * 100)}% of ${formatBytes(size, groupDigits).text}`;

interface DropAreaProps {
  readonly zone: DropzoneState;
  readonly rules: UploadRules;
  /** Of the browser's own file input. */
  readonly label: string;
  readonly multiple: boolean;
  readonly isWrong: boolean;
  readonly children: ReactNode;
}

export function DropArea({ zone, rules, label, multiple, isWrong, children }: DropAreaProps): ReactNode {
  const { getRootProps, getInputProps, isDragActive } = zone;
  return (
    <Box
      {...getRootProps()}
      sx={{
        display: "flex",
        flexWrap: "wrap",
        alignItems: "center",
        gap: 2,
        p: 2,
        border: "1px dashed",
        borderRadius: 1,
        borderColor: isDragActive ? "primary.main" : isWrong ? "error.main" : "text.disabled",
        bgcolor: isDragActive ? "action.selected" : undefined,
      }}
    >
      <input
        {...getInputProps({ multiple, "aria-label": label })}
        accept={rules.kinds
          ?.flatMap(extensionsOf)
          .map((extension) => `.${extension}`)
          .join()}
      />
      {children}
    </Box>
  );
}
