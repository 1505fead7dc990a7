import { Box, Button, Stack } from "@mui/material";
import { type ReactNode, useRef, useState } from "react";
import { countBytes } from "../../../engine/model/fields/binary.js";
import { MEDIA_TYPES } from "../../../engine/model/fields/file-kinds.js";
import { formatBytes } from "../../../engine/model/fields/file.js";
import { LIMITS } from "../../../engine/model/limits.js";
import { groupDigits } from "../../model/wording.js";
import type { InputProps } from "../widget.js";
import { InputGroup } from "./input-group.js";
import { pictureStyle } from "./picture.js";

/** How files begin, in base64. None of the pictures can hold a script. */
const BEGINNINGS = { png: /^iVBORw0KGg/, jpg: /^\/9j\//, gif: /^R0lGOD/, webp: /^UklGR.{6}XRUJQ/, pdf: /^JVBERi/ };
/** A save carries them as base64, beside the record's other changes. */
const MOST_BYTES = (LIMITS.bodyBytes * 3) / 4 - 64 * 1024;

export const sizeInWords = (bytes: number): string => formatBytes(bytes, groupDigits).text;
/** The server gives a note in brackets for a value that it cannot read. */
export const sizeOf = (base64: string): string => (base64.startsWith("(") ? base64 : sizeInWords(countBytes(base64)));

function download(base64: string, name: string): void {
  const bytes = Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0));
  const href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

interface StoredBytesProps {
  readonly base64: string;
  readonly label: string;
  readonly children?: ReactNode;
}

export function StoredBytes({ base64, label, children }: StoredBytesProps): ReactNode {
  const kinds = Object.keys(BEGINNINGS) as (keyof typeof BEGINNINGS)[];
  const kind = kinds.find((one) => BEGINNINGS[one].test(base64));
  return (
    <Stack component="span" direction="row" sx={{ alignItems: "center", flexWrap: "wrap", gap: 1.5 }}>
      {kind && kind !== "pdf" && (
        <Box component="img" src={`data:${MEDIA_TYPES[kind]};base64,${base64}`} alt={label} sx={pictureStyle(72)} />
      )}
      {base64 !== "" && <span>{kind ? `${kind.toUpperCase()}, ${sizeOf(base64)}` : sizeOf(base64)}</span>}
      {/^[^(]/.test(base64) && (
        <Button size="small" color="inherit" onClick={() => download(base64, `${label}.${kind ?? "bin"}`)}>
          Download
        </Button>
      )}
      {children}
    </Stack>
  );
}

export function BytesInput(input: InputProps): ReactNode {
  const { member, draft, required, onChange } = input;
  const chooser = useRef<HTMLInputElement>(null);
  const [refusal, setRefusal] = useState<string>();
  const most = Math.min(Number(member.rules.max ?? Infinity), MOST_BYTES);

  function choose(file: File): void {
    setRefusal(file.size > most ? `${file.name} is larger than ${sizeInWords(most)}.` : undefined);
    if (file.size > most) return;
    const reader = new FileReader();
    reader.addEventListener("load", () => onChange(/;base64,(.*)$/s.exec(reader.result as string)?.[1] ?? ""));
    reader.addEventListener("error", () => setRefusal(`${file.name} cannot be read.`));
    reader.readAsDataURL(file);
  }

  return (
    <InputGroup input={{ ...input, error: refusal ?? input.error }}>
      <StoredBytes base64={draft} label={member.label}>
        <Button size="small" color="inherit" ref={input.inputRef as never} onClick={() => chooser.current?.click()}>
          {draft === "" ? "Choose a file" : "Replace"}
        </Button>
        {draft !== "" && !required && (
          <Button size="small" color="inherit" onClick={() => (setRefusal(undefined), onChange(""))}>
            Remove
          </Button>
        )}
      </StoredBytes>
      <input
        ref={chooser}
        type="file"
        hidden
        aria-label={`Choose a file for ${member.label}`}
        onChange={({ target }) => {
          const file = target.files?.[0];
          // So that the same file can be chosen again.
          target.value = "";
          if (file) choose(file);
        }}
      />
    </InputGroup>
  );
}
