import UploadIcon from "@mui/icons-material/CloudUploadOutlined";
import { Box, Button, FormHelperText, LinearProgress, Stack, Typography } from "@mui/material";
import { type ReactNode, type Ref, useId } from "react";
import { useDropzone } from "react-dropzone";
import { parseAddress } from "../../../engine/model/fields/file-address.js";
import { useSettled } from "../../hooks/use-settled.js";
import { TextBox } from "../parts/text-box.js";
import type { InputProps } from "../widget.js";
import { DropArea, progressInWords, rulesInWords } from "./drop-area.js";
import { FilePreview } from "./file-preview.js";
import { isUnderWay } from "./upload-draft.js";
import { rulesOf, useUpload } from "./use-upload.js";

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
  const shown = settled === address ? address : undefined;
  return <FilePreview isPicture={isPicture} address={shown} file={file} label="Preview" height={PREVIEW_HEIGHT} />;
}

export function UploadInput(input: InputProps): ReactNode {
  const { member, draft, required, hint, inputRef } = input;
  const { phase, file, choose, cancel, change } = useUpload(input);
  const zone = useDropzone({ onDrop: choose, noClick: true, noKeyboard: true });
  const messageId = useId();
  const rules = rulesOf(member);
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
        <Typography color={error ? "error" : "textPrimary"} sx={{ fontSize: "0.8125rem", fontWeight: 600 }}>
          {member.label}
          {required && " *"}
        </Typography>
      )}
      <DropArea
        zone={zone}
        rules={rules}
        label={`Choose a file for ${member.label}`}
        multiple={false}
        isWrong={Boolean(error)}
      >
        <Preview isPicture={member.widget === "image"} address={address.trim()} file={file} />
        <Box sx={{ flex: "1 1 160px", minWidth: 0 }}>
          <Typography noWrap>{name ?? "Drop a file here"}</Typography>
          {sending && (
            <LinearProgress variant="determinate" value={phase.share * 100} aria-label="Upload" sx={{ my: 0.75 }} />
          )}
          <Typography variant="body2" color="textSecondary">
            {sending ? `${progressInWords(phase.share, phase.file)}. Save when it has arrived.` : rulesInWords(rules)}
          </Typography>
        </Box>
        <Stack direction="row" spacing={1}>
          <Button
            ref={typed ? undefined : (inputRef as Ref<HTMLButtonElement>)}
            variant="outlined"
            onClick={sending ? cancel : zone.open}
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
      </DropArea>
      {message && (
        <FormHelperText id={messageId} error={error !== undefined} role={error && "alert"}>
          {message}
        </FormHelperText>
      )}
    </Stack>
  );
}
