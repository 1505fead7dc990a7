import UploadIcon from "@mui/icons-material/CloudUploadOutlined";
import { Box, Button, FormHelperText, Stack, TextField, Typography } from "@mui/material";
import { type ReactNode, type Ref, useImperativeHandle, useRef, useState } from "react";
import { useDropzone } from "react-dropzone";
import { elementMember } from "../parts/element-member.js";
import { InputGroup } from "../parts/input-group.js";
import { safeAddress } from "../parts/safe-address.js";
import type { InputProps } from "../widget.js";
import { DropArea, rulesInWords } from "./drop-area.js";
import { FileRows } from "./file-rows.js";
import { isSending } from "./files-draft.js";
import { rulesOf } from "./use-upload.js";
import { useUploads } from "./use-uploads.js";

function AddressBox({ onAdd }: { readonly onAdd: (address: string) => void }): ReactNode {
  const [typed, setTyped] = useState("");
  const address = safeAddress(typed.trim());
  function add(): void {
    if (address === undefined) return;
    onAdd(address);
    setTyped("");
  }
  return (
    <Stack direction="row" sx={{ gap: 1, alignItems: "center" }}>
      <TextField
        value={typed}
        placeholder="Or a web address"
        onChange={({ target }) => setTyped(target.value)}
        onBlur={add}
        onKeyDown={(event) => {
          if (event.key !== "Enter") return;
          event.preventDefault();
          add();
        }}
        slotProps={{ htmlInput: { "aria-label": "Web address to add", inputMode: "url", autoCapitalize: "none" } }}
        sx={{ flex: 1 }}
      />
      <Button color="inherit" disabled={address === undefined} onClick={add}>
        Add
      </Button>
    </Stack>
  );
}

export function FilesInput(input: InputProps): ReactNode {
  const { member, draft, inputRef } = input;
  const uploads = useUploads(input);
  const zone = useDropzone({ onDrop: uploads.choose, noClick: true, noKeyboard: true });
  const chooser = useRef<HTMLButtonElement>(null);
  useImperativeHandle(inputRef as Ref<HTMLElement>, () => chooser.current as HTMLElement);
  const element = elementMember(member);
  const rules = rulesOf(element);
  // That files are on their way is no mistake.
  const [error, hint] = isSending(draft) ? [undefined, input.error ?? input.hint] : [input.error, input.hint];
  const { min = 0, max } = member.rules as { min?: number; max: number };

  return (
    <InputGroup input={{ ...input, error, hint, required: input.required && min > 0 }}>
      <DropArea
        zone={zone}
        rules={rules}
        label={`Choose files for ${member.label}`}
        multiple
        isWrong={error !== undefined}
      >
        <FileRows
          uploads={uploads}
          isPicture={element.widget === "image"}
          error={error}
          onEmptied={() => chooser.current?.focus()}
        />
        <UploadIcon color="action" fontSize="large" />
        <Box sx={{ flex: "1 1 160px", minWidth: 0 }}>
          <Typography>Drop files here</Typography>
          <Typography variant="body2" color="textSecondary">
            {rulesInWords(rules)} each
            <br />
            {uploads.entries.length} chosen, of {min > 1 ? `${min} to ${max}` : `at most ${max}`}
          </Typography>
        </Box>
        <Button ref={chooser} variant="outlined" onClick={zone.open}>
          Choose files
        </Button>
      </DropArea>
      {element.rules.allowUrl === true && <AddressBox onAdd={uploads.add} />}
      {uploads.refusals.length > 0 && (
        <FormHelperText error role="alert" sx={{ m: 0, whiteSpace: "pre-line", overflowWrap: "anywhere" }}>
          {uploads.refusals.join("\n")}
        </FormHelperText>
      )}
    </InputGroup>
  );
}
