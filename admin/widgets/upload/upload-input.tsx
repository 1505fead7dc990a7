import UploadIcon from "@mui/icons-material/CloudUploadOutlined";
import FileIcon from "@mui/icons-material/InsertDriveFileOutlined";
import { Box, Button, FormHelperText, LinearProgress, Stack, Typography } from "@mui/material";
import { type ReactNode, type Ref, useId } from "react";
import { useDropzone } from "react-dropzone";
import { parseAddress } from "../../../engine/model/fields/file-address.js";
import { extensionsOf, listKinds } from "../../../engine/model/fields/file-kinds.js";
import { formatBytes } from "../../../engine/model/fields/file.js";
import { useSettled } from "../../hooks/use-settled.js";
import { groupDigits } from "../../model/wording.js";
import { Picture } from "../parts/picture.js";
import { TextBox } from "../parts/text-box.js";
import type { InputProps } from "../widget.js";
import { ChosenPicture } from "./chosen-picture.js";
import { isUnderWay, rulesOf, useUpload } from "./use-upload.js";

const PREVIEW_HEIGHT = 72;
// Otherwise each keystroke would fetch a half-typed address.
const TYPING_PAUSE_MS = 600;

interface PreviewProps {
  readonly isPicture: boolean;
  readonly address: string;
  readonly file?: File;
}

function Preview({ isPicture, address, file }: PreviewProps): ReactNode {
  const settled = useSettled(address, TYPING_PAUSE_MS);
  if (!file && address === "") return <UploadIcon color="action" fontSize="large" />;
  if (isPicture && file) return <ChosenPicture file={file} height={PREVIEW_HEIGHT} />;
  if (isPicture && settled === address) return <Picture address={address} label="Preview" height={PREVIEW_HEIGHT} />;
  return <FileIcon color="action" fontSize="large" />;
}

export function UploadInput(input: InputProps): ReactNode {
  const { member, draft, required, hint, inputRef } = input;
  const { phase, file, choose, cancel, change } = useUpload(input);
  const { getRootProps, getInputProps, isDragActive, open } = useDropzone({
    onDrop: choose,
    noClick: true,
    noKeyboard: true,
  });
  const messageId = useId();
  const { kinds, maxBytes } = rulesOf(member);
  const sending = phase.kind === "sending";
  const address = isUnderWay(draft) ? "" : draft;
  const name = file?.name ?? parseAddress(address)?.name;
  const error = sending ? undefined : (phase.error ?? input.error);
  const typed = member.rules.allowUrl === true;
  // The box for an address carries the label and the message, where there is one.
  const message = typed ? undefined : (error ?? hint);

  return (
    <Stack role="group" aria-label={`File for ${member.label}`} spacing={1}>
      {typed ? (
        <TextBox
          input={{ ...input, draft: address, onChange: change, error }}
          placeholder="A web address, or a file below"
          slotProps={{ htmlInput: { inputMode: "url", autoCapitalize: "none" } }}
        />
      ) : (
        <Typography color={error ? "error" : "textSecondary"} sx={{ fontSize: "0.8125rem", fontWeight: 600 }}>
          {member.label}
          {required && " *"}
        </Typography>
      )}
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
          borderColor: isDragActive ? "primary.main" : error ? "error.main" : "text.disabled",
          bgcolor: isDragActive ? "action.selected" : undefined,
        }}
      >
        <input
          {...getInputProps({ multiple: false, "aria-label": `Choose a file for ${member.label}` })}
          accept={kinds
            ?.flatMap(extensionsOf)
            .map((extension) => `.${extension}`)
            .join()}
        />
        <Preview isPicture={member.widget === "image"} address={address.trim()} file={file} />
        <Box sx={{ flex: "1 1 160px", minWidth: 0 }}>
          <Typography noWrap>{name ?? "Drop a file here"}</Typography>
          {sending && (
            <LinearProgress variant="determinate" value={phase.share * 100} aria-label="Upload" sx={{ my: 0.75 }} />
          )}
          <Typography variant="body2" color="textSecondary">
            {sending
              ? `${Math.floor(phase.share * 100)}% of ${formatBytes(phase.file.size, groupDigits).text}. Save when it has arrived.`
              : `${kinds ? listKinds(kinds).text : "Any kind"}, up to ${formatBytes(maxBytes, groupDigits).text}`}
          </Typography>
        </Box>
        <Stack direction="row" spacing={1}>
          <Button
            ref={typed ? undefined : (inputRef as Ref<HTMLButtonElement>)}
            variant="outlined"
            onClick={sending ? cancel : open}
            aria-describedby={message && messageId}
          >
            {sending ? "Stop" : address === "" ? "Choose file" : "Replace"}
          </Button>
          {!sending && draft !== "" && !required && (
            <Button color="inherit" onClick={() => change("")}>
              Remove
            </Button>
          )}
        </Stack>
      </Box>
      {message && (
        <FormHelperText id={messageId} error={error !== undefined} role={error && "alert"}>
          {message}
        </FormHelperText>
      )}
    </Stack>
  );
}
