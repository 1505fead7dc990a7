import { Button, Chip, Stack } from "@mui/material";
import { type ReactNode, useState } from "react";
import type { Value } from "../../engine/model/field-type.js";
import { asText, includedRows } from "../model/row.js";
import { useReadable } from "../model/use-readable.js";
import { groupDigits } from "../model/wording.js";
import { joinIds, splitIds } from "./parts/id-list.js";
import { RecordLink } from "./parts/record-link.js";
import { RecordPicker } from "./parts/record-picker.js";
import { TextBox } from "./parts/text-box.js";
import { useTitles } from "./parts/use-titles.js";
import type { DisplayProps, InputProps, Widget } from "./widget.js";

const SHOWN_IN_A_CELL = 3;
const SHOWN_AT_A_TIME = 50;

function idsOf(value: Value): string[] {
  return Array.isArray(value) ? value.map(asText) : [];
}

function ReferencesDisplay({ member: { link }, value, row, compact }: DisplayProps): ReactNode {
  const [limit, setLimit] = useState(compact ? SHOWN_IN_A_CELL : SHOWN_AT_A_TIME);
  const included = includedRows(row, link?.name ?? "");
  // Those that came with the record go first: they need no request.
  const ids = [...new Set([...included.map(({ id }) => String(id)), ...idsOf(value)])];
  const shown = ids.slice(0, limit);
  const titleFor = useTitles(link, compact ? [] : shown, included);
  const more = ids.length > limit && `${groupDigits(String(ids.length - limit))} more`;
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
      {more && compact && <span>and {more}</span>}
      {more && !compact && (
        <Button variant="text" size="small" onClick={() => setLimit(limit + SHOWN_AT_A_TIME)}>
          {more}
        </Button>
      )}
    </Stack>
  );
}

function ReferencesInput(input: InputProps): ReactNode {
  const target = useReadable(input.member.link?.resource);
  if (!target) {
    return <TextBox input={{ ...input, hint: "Their ids, with commas. Your account may not search these records." }} />;
  }
  return <RecordPicker input={input} target={target} />;
}

/** A many-to-many relation. */
export const references: Widget = {
  Display: ReferencesDisplay,
  Input: ReferencesInput,
  toDraft: (value) => joinIds(idsOf(value)),
  fromDraft: splitIds,
  wide: true,
};
