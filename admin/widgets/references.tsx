import { Chip, Stack } from "@mui/material";
import type { ReactNode } from "react";
import type { Value } from "../../engine/model/field-type.js";
import { asText, includedRows } from "../model/row.js";
import { useReadable } from "../model/use-readable.js";
import { TreePicker } from "../tree/slots.js";
import { joinIds, splitIds } from "./parts/id-list.js";
import { RecordLink } from "./parts/record-link.js";
import { RecordPicker } from "./parts/record-picker.js";
import { TextBox } from "./parts/text-box.js";
import { useFirstFew } from "./parts/use-first-few.js";
import { useTitles } from "./parts/use-titles.js";
import type { DisplayProps, InputProps, Widget } from "./widget.js";

function idsOf(value: Value): string[] {
  return Array.isArray(value) ? value.map(asText) : [];
}

function ReferencesDisplay({ member: { link }, value, row, compact }: DisplayProps): ReactNode {
  const included = includedRows(row, link?.name ?? "");
  // Those that came with the record go first: they need no request.
  const ids = [...new Set([...included.map(({ id }) => String(id)), ...idsOf(value)])];
  const { limit, rest } = useFirstFew(ids.length, compact);
  const shown = ids.slice(0, limit);
  const titleFor = useTitles(link, compact ? [] : shown, included);
  return (
    <Stack direction="row" sx={{ alignItems: "center", gap: 0.75, flexWrap: compact ? "nowrap" : "wrap" }}>
      {shown.map((id) => (
        <Chip
          key={id}
          sx={{ minWidth: 0 }}
          label={
            <RecordLink resource={link?.resource} id={id}>
              {titleFor(id)}
            </RecordLink>
          }
        />
      ))}
      {rest}
    </Stack>
  );
}

function ReferencesInput(input: InputProps): ReactNode {
  const target = useReadable(input.member.link?.resource);
  if (!target) {
    return <TextBox input={{ ...input, hint: "Their ids, with commas. Your account may not search these records." }} />;
  }
  const Picker = target.tree ? TreePicker : RecordPicker;
  return <Picker input={input} target={target} />;
}

/** A many-to-many relation. */
export const references: Widget = {
  Display: ReferencesDisplay,
  Input: ReferencesInput,
  toDraft: (value) => joinIds(idsOf(value)),
  fromDraft: splitIds,
  wide: true,
};
